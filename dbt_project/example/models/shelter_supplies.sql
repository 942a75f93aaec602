-- Three days of water for each shelter, at 15 litres a day for each person.
select
    flood,
    kind,
    site_id,
    sites.name,
    sites.district,
    chosen.people,
    ceil(chosen.people * 3 * 15) as water_litres
from {{ ref('plan_sites') }} as chosen
inner join {{ ref('mart_site_risk') }} as sites using (flood, kind, site_id)
