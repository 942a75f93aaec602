-- What is built stays within the budget, or within the count asked for.
{{ config(tags='plan') }}

with spent as (
    select
        opened.flood,
        count(*) as shelters,
        sum(coalesce(designs.cost, sites.cost)) as cost
    from {{ ref('plan_sites') }} as opened
    inner join {{ ref('mart_site_risk') }} as sites using (flood, kind, site_id)
    left join {{ ref('mart_design_risk') }} as designs using (flood, kind, site_id, design)
    where opened.built
    group by opened.flood
)

select spent.*
from spent
cross join {{ ref('plan_limits') }} as limits
where spent.cost > limits.budget * (1 + 1e-9) or spent.shelters > limits.shelters
