with settings as (select * from {{ ref('stg_settings') }}),

-- Most maps cover the whole region, and then the population need not be read.
floods as materialized (
    select floods.*
    from {{ ref('stg_floods') }} as floods
    where exists (
        select 1
        from {{ ref('stg_map_areas') }} as areas
        inner join {{ ref('int_cell_people') }} as cells
            on st_dwithin(cells.centre, areas.geom, (select settings.cell_m from settings))
        where areas.map_id = floods.map_id and areas.kind = 'unknown'
    )
)

select
    floods.flood,
    cells.grid_column,
    cells.grid_row,
    sum(population.people * coalesce(cells.area_m2 / st_area(population.geom), 1)) as people
from floods
cross join settings
cross join {{ ref('stg_population') }} as population
cross join lateral {{ cut_by(
    'population.geom',
    ref('stg_map_areas'),
    'kind',
    "cutter.map_id = floods.map_id and cutter.kind = 'unknown'"
) }} as off_map
cross join lateral {{ cut_by('off_map.geom', ref('int_region_parts'), 'district') }} as inside
cross join lateral highground_gis.cells_under(inside.geom, settings.cell_m) as cells
group by floods.flood, cells.grid_column, cells.grid_row
