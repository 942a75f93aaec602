-- In every cell, sheltered + unsheltered = demand, and neither is negative.
{{ config(tags='plan') }}

with people as (
    select flood, cell_id, people from {{ source('study', 'plan_assignments') }}
    union all
    select flood, cell_id, people from {{ source('study', 'plan_unserved') }}
),

accounted as (
    select flood, cell_id, sum(people) as people, min(people) as fewest
    from people
    group by flood, cell_id
)

select
    flood,
    cell_id,
    cells.demand,
    accounted.people
from {{ ref('mart_cell_risk') }} as cells
full join accounted using (flood, cell_id)
where
    accounted.fewest < 0
    or abs(coalesce(accounted.people, 0) - coalesce(cells.demand, 0))
    > 1e-6 * coalesce(cells.demand, 0) + 1e-5
