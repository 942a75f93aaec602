{{ config(indexes=[{'columns': ['centre'], 'type': 'gist'}]) }}

with settings as (select * from {{ ref('stg_settings') }}),

inside as (
    select
        population.people,
        population.wealth,
        parts.district,
        parts.geom,
        st_area(population.geom) as whole_m2
    from {{ ref('stg_population') }} as population
    cross join lateral (
        select
            part.district,
            case
                when st_covers(part.geom, population.geom) then population.geom
                else st_collectionextract(st_intersection(part.geom, population.geom), 3)
            end as geom
        from {{ ref('int_region_parts') }} as part
        where st_intersects(part.geom, population.geom)
        order by part.district
        -- A point on a seam touches two parts, and must count once.
        limit case when st_dimension(population.geom) = 0 then 1 end
    ) as parts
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
),

by_district as (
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
),

by_cell as (
    select
        grid_column,
        grid_row,
        (array_agg(district order by people desc, district asc))[1] as district,
        sum(people) as people,
        sum(wealth_total) / sum(people_with_wealth) as wealth
    from by_district
    group by grid_column, grid_row
)

select
    (row_number() over (order by by_cell.grid_column, by_cell.grid_row))::integer as cell_id,
    by_cell.grid_column,
    by_cell.grid_row,
    by_cell.district,
    by_cell.people,
    by_cell.wealth,
    st_point(
        (by_cell.grid_column + 0.5) * settings.cell_m,
        (by_cell.grid_row + 0.5) * settings.cell_m,
        settings.srid
    ) as centre
from by_cell
cross join settings
