{{ config(tags='risk') }}

with cells as (select * from {{ ref('int_cell_people') }}),

parts as (select * from {{ ref('int_people_by_district') }})

select
    cells.cell_id,
    parts.district,
    parts.people,
    least(parts.people / cells.people, 1) as share
from parts
inner join cells on parts.grid_column = cells.grid_column and parts.grid_row = cells.grid_row
