{{ config(indexes=[{'columns': ['geom'], 'type': 'gist'}]) }}

with settings as (select * from {{ ref('stg_settings') }}),

obstacles as (
    select
        cells.cell_id,
        st_union(areas.geom) as geom
    from {{ ref('int_cell_people') }} as cells
    cross join settings
    cross join {{ ref('stg_floods') }} as floods
    inner join {{ ref('stg_map_areas') }} as areas
        on
            floods.walking_map_id = areas.map_id
            and st_intersects(areas.geom, st_expand(cells.centre, settings.cell_m / 2))
    where areas.kind = 'water' or (areas.stops_walks and settings.routes = 'safe')
    group by cells.cell_id
)

select
    cells.cell_id,
    cells.centre,
    pieces.geom
from obstacles
cross join settings
inner join {{ ref('int_cell_people') }} as cells on obstacles.cell_id = cells.cell_id
cross join
    lateral st_dump(
        st_difference(st_expand(cells.centre, settings.cell_m / 2), obstacles.geom)
    ) as pieces
where st_area(pieces.geom) > 0
