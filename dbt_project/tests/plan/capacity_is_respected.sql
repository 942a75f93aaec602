-- Nobody is sent to a site that is shut, nor more people than it has places. Those are the places
-- that the flood leaves usable, except in the paper's models with method = "paper".
{{ config(tags='plan') }}

with sent as (
    select flood, kind, site_id, sum(people) as people
    from {{ ref('plan_assignments') }}
    group by flood, kind, site_id
),

places as (
    select
        opened.flood,
        opened.kind,
        opened.site_id,
        case (limits.model = 'lives' or not settings.follows_paper, opened.kind = 'existing')
            when (true, true) then sites.usable_places + coalesce(designs.usable_places, 0)
            when (true, false) then coalesce(designs.usable_places, sites.usable_places)
            when (false, true) then sites.capacity + coalesce(designs.capacity, 0)
            else coalesce(designs.capacity, sites.capacity)
        end as capacity
    from {{ ref('plan_sites') }} as opened
    cross join {{ ref('plan_limits') }} as limits
    cross join {{ source('study', 'settings') }} as settings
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
