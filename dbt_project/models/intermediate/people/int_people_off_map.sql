with settings as (select * from {{ ref('stg_settings') }}),

-- Most maps cover the whole region, and then the population need not be read.
floods as materialized (
    select floods.*
    from {{ ref('stg_floods') }} as floods
    where exists (
        select 1
        from {{ ref('stg_map_areas') }} as areas
        inner join {{ ref('int_cell_people') }} as cells
            on st_dwithin(cells.centre, areas.geom, (
                select settings.cell_m + settings.spread_m from settings
            ))
        where areas.map_id = floods.map_id and areas.kind = 'unknown'
    )
),

-- A point in any other cell is on every map, or else outside the region.
edge_cells as materialized (
    select distinct
        cells.grid_column,
        cells.grid_row
    from {{ ref('int_cell_people') }} as cells
    cross join settings
    cross join lateral {{ square_round('cells') }} as square
    inner join {{ ref('stg_map_areas') }} as areas on st_intersects(areas.geom, square.geom)
    where areas.kind = 'unknown'
),

not_spread as materialized (
    select
        population.people,
        population.geom
    from {{ ref('stg_population') }} as population
    cross join settings
    cross join lateral (select {{ cell_of_point('population.geom') }}) as cell
    where
        population.spread_m = 0
        and (
            cell.grid_row is null
            or (cell.grid_column, cell.grid_row) in (
                select edge_cells.grid_column, edge_cells.grid_row from edge_cells
            )
        )
),

in_place as (
    select
        floods.flood,
        cells.grid_column,
        cells.grid_row,
        population.people * coalesce(cells.area_m2 / st_area(population.geom), 1) as people
    from floods
    cross join settings
    cross join not_spread as population
    cross join lateral {{ cut_by(
        'population.geom',
        ref('stg_map_areas'),
        'kind',
        "cutter.map_id = floods.map_id and cutter.kind = 'unknown'"
    ) }} as off_map
    cross join lateral {{ cut_by('off_map.geom', ref('int_region_parts'), 'district') }} as inside
    cross join lateral highground_gis.cells_under(inside.geom, settings.cell_m) as cells
),

-- They stand on the land of a square, and belong to the cell of its point.
on_squares as (
    select
        floods.flood,
        cells.grid_column,
        cells.grid_row,
        population.people * ground.unknown_m2
        / greatest(st_area(square.square) - ground.water_m2, ground.unknown_m2) as people
    from floods
    cross join settings
    cross join {{ ref('stg_population') }} as population
    cross join lateral st_expand(population.geom, population.spread_m / 2) as square
    cross join
        lateral (
            select
                sum(common.m2) filter (where areas.kind = 'unknown') as unknown_m2,
                coalesce(sum(common.m2) filter (where areas.kind = 'water'), 0) as water_m2
            from {{ ref('stg_map_areas') }} as areas
            cross join lateral st_area(st_intersection(areas.geom, square.square)) as common (m2)
            where areas.map_id = floods.map_id and st_intersects(areas.geom, square.square)
        ) as ground
    cross join lateral highground_gis.cells_under(population.geom, settings.cell_m) as cells
    where population.spread_m > 0 and ground.unknown_m2 > 0
),

off_map as (
    select * from in_place
    union all
    select * from on_squares
)

select
    flood,
    grid_column,
    grid_row,
    sum(people) as people
from off_map
group by flood, grid_column, grid_row
