{{ config(indexes=[{'columns': ['centre'], 'type': 'gist'}]) }}

with settings as (select * from {{ ref('stg_settings') }}),

by_district as (select * from {{ ref('int_people_by_district') }}),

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
