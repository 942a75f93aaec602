-- The sites that any of these plans builds, those built by most first.
select
    site_id,
    min(name) as name,
    array_agg(run_id) as run_ids
from highground.run_sites
where run_id = any(cast(:run_ids as integer[])) and built
group by kind, site_id
order by count(*) desc, min(run_id) asc, name asc, site_id asc;
