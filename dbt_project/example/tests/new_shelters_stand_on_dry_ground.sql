-- The ministry builds only where the map shows at most 5 cm of water, in every flood.
-- To stop the refresh instead of warning, delete the next line.
{{ config(severity='warn') }}

select
    flood,
    site_id,
    sites.name,
    sites.flood_depth_m,
    sites.is_on_map
from {{ ref('plan_sites') }} as chosen
inner join {{ ref('mart_site_risk') }} as sites using (flood, kind, site_id)
where chosen.built and (sites.flood_depth_m > 0.05 or not sites.is_on_map)
