with settings as (select * from {{ ref('stg_settings') }}),

population as materialized (
    select
        given.people,
        given.wealth,
        given.geom,
        {{ cell_of_point('given.geom') }}
    from {{ ref('stg_population') }} as given
    cross join settings
),

-- Most points lie in a cell that is wholly in one district, and need no search of their own.
uncut_cells as materialized (
    select
        cells.grid_column,
        cells.grid_row,
        min(parts.district) as district
    from (
        select distinct grid_column, grid_row from population
        where grid_row is not null
    ) as cells
    cross join settings
    cross join lateral {{ square_round('cells') }} as square
    inner join {{ ref('int_region_parts') }} as parts on st_intersects(parts.geom, square.geom)
    group by cells.grid_column, cells.grid_row
    having count(*) = 1 and bool_and(st_covers(parts.geom, square.geom))
),

-- Each of those cells has a point, so this is a left join. PostgreSQL cannot tell how many cells
-- there are, and might compare each with every point. It never does so in a full join.
placed as materialized (
    select
        grid_column,
        grid_row,
        population.people,
        population.wealth,
        population.geom,
        uncut_cells.district,
        uncut_cells.grid_row is not null as is_in_uncut_cell
    from population
    full join uncut_cells using (grid_column, grid_row)
),

inside as (
    select
        placed.people,
        placed.wealth,
        parts.district,
        parts.geom,
        st_area(placed.geom) as whole_m2
    from placed
    cross join lateral {{ cut_by('placed.geom', ref('int_region_parts'), 'district') }} as parts
    where not placed.is_in_uncut_cell
),

shared_out as (
    select grid_column, grid_row, district, wealth, people
    from placed
    where is_in_uncut_cell
    union all
    select
        cells.grid_column,
        cells.grid_row,
        inside.district,
        inside.wealth,
        inside.people * coalesce(cells.area_m2 / inside.whole_m2, 1) as people
    from inside
    cross join settings
    cross join lateral highground_gis.cells_under(inside.geom, settings.cell_m) as cells
    -- Under a square centimetre is an edge that reprojection nudged over the line.
    where cells.area_m2 is null or cells.area_m2 > least(1e-4, inside.whole_m2 * 1e-6)
)

select
    grid_column,
    grid_row,
    district,
    sum(people) as people,
    sum(people * wealth) as wealth_total,
    sum(people) filter (where wealth is not null) as people_with_wealth
from shared_out
where people > 0
group by grid_column, grid_row, district
