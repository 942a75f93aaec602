{{ config(indexes=[{'columns': ['geom'], 'type': 'gist'}]) }}

with settings as (
    select * from {{ ref('stg_settings') }}
    where find
),

floods as (select * from {{ ref('stg_floods') }}),

tiles as (select * from {{ ref('stg_flood_tiles') }}),

areas as (select * from {{ ref('stg_map_areas') }}),

soft_ground as (select * from {{ source('study', 'soft_ground') }}),

maps as (
    select distinct unnest(array[floods.map_id, floods.walking_map_id]) as map_id
    from floods
    cross join settings
)

-- A pixel is wet if any pixel of the map that it touches is. One value makes few, large polygons.
select wet.geom
from maps
inner join tiles on maps.map_id = tiles.map_id
cross join
    lateral st_dumpaspolygons(
        st_reclass(coalesce(tiles.deepest, tiles.depth), 1, '(0-1000000]:1', '8BUI', 0)
    ) as wet
union all
select areas.geom
from maps
inner join areas on maps.map_id = areas.map_id
union all
select soft_ground.geom
from soft_ground
cross join settings
