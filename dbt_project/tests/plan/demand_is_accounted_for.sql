-- In every cell, sheltered + unsheltered = demand, and neither is negative. The demand of the
-- lives model is the need.
{{ config(tags='plan') }}

with people as (
    select flood, cell_id, people from {{ ref('plan_assignments') }}
    union all
    select flood, cell_id, people from {{ ref('plan_unserved') }}
),

accounted as (
    select flood, cell_id, sum(people) as people, min(people) as fewest
    from people
    group by flood, cell_id
),

cells as (
    select
        risks.flood,
        risks.cell_id,
        case limits.model when 'lives' then risks.need else risks.demand end as demand
    from {{ ref('mart_cell_risk') }} as risks
    cross join {{ ref('plan_limits') }} as limits
)

select
    flood,
    cell_id,
    cells.demand,
    accounted.people
from cells
full join accounted using (flood, cell_id)
where
    accounted.fewest < 0
    or abs(coalesce(accounted.people, 0) - coalesce(cells.demand, 0))
    > 1e-6 * coalesce(cells.demand, 0) + 1e-5
