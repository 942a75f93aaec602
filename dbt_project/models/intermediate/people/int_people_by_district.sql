with settings as (select * from {{ ref('stg_settings') }}),

inside as (
    select
        population.people,
        population.wealth,
        parts.district,
        parts.geom,
        st_area(population.geom) as whole_m2
    from {{ ref('stg_population') }} as population
    cross join lateral {{ cut_by('population.geom', ref('int_region_parts'), 'district') }} as parts
),

shared_out as (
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
