{{ config(indexes=[{'columns': ['centre'], 'type': 'gist'}]) }}

with settings as (select * from {{ ref('stg_settings') }}),

floods as (select * from {{ ref('stg_floods') }}),

-- Nobody lives in a river. Safe routes from a cell centred on one start at the nearest bank.
banks as (
    select distinct on (cells.cell_id)
        cells.cell_id,
        pixels.geom
    from {{ ref('int_cell_people') }} as cells
    cross join settings
    cross join floods
    inner join {{ ref('stg_flood_tiles') }} as tiles
        on
            (floods.walking_map_id, cells.grid_column, cells.grid_row)
            = (tiles.map_id, tiles.grid_column, tiles.grid_row)
    cross join lateral st_pixelascentroids(tiles.permanent, 1, false) as pixels
    where
        {{ routes_are('safe') }}
        and st_intersects(tiles.permanent, 1, st_expand(cells.centre, settings.pixel_m / 4))
        and pixels.val = 0
    order by cells.cell_id, pixels.geom <-> cells.centre, pixels.x, pixels.y
),

usable_sites as (
    select distinct
        kind,
        site_id
    from {{ ref('int_site_floods') }}
    where left_out_reason is null
)

-- The offsets keep these ids clear of the road nodes'.
select
    1000000000::bigint + cells.cell_id as node_id,
    cells.cell_id,
    null as kind,
    null as site_id,
    cells.centre,
    coalesce(banks.geom, cells.centre) as geom
from {{ ref('int_cell_people') }} as cells
left join banks on cells.cell_id = banks.cell_id
union all
select
    2000000000::bigint + row_number() over (order by sites.kind, sites.site_id) as node_id,
    null as cell_id,
    sites.kind,
    sites.site_id,
    sites.geom as centre,
    sites.geom
from {{ ref('int_sites') }} as sites
inner join usable_sites
    on sites.kind = usable_sites.kind and sites.site_id = usable_sites.site_id
