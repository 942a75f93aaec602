-- Nobody is sent to a site that is shut, nor more people than it has places.
{{ config(tags='plan') }}

with sent as (
    select flood, kind, site_id, sum(people) as people
    from {{ source('study', 'plan_assignments') }}
    group by flood, kind, site_id
),

places as (
    select
        opened.flood,
        opened.kind,
        opened.site_id,
        case opened.kind
            when 'existing' then sites.capacity + coalesce(designs.capacity, 0)
            else coalesce(designs.capacity, sites.capacity)
        end as capacity
    from {{ source('study', 'plan_sites') }} as opened
    inner join {{ ref('mart_site_risk') }} as sites using (flood, kind, site_id)
    left join {{ ref('mart_design_risk') }} as designs using (flood, kind, site_id, design)
    where sites.left_out_reason is null and (opened.built or opened.kind = 'existing')
)

select
    sent.*,
    places.capacity
from sent
left join places using (flood, kind, site_id)
where sent.people > coalesce(places.capacity, 0) * (1 + 1e-6) + 1e-5
