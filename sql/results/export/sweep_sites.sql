-- How often each sweep chooses each site
select sweep_id, site_id, name, kind, plans, share_of_plans
from highground.sweep_sites
where
    sweep_id in (
        select sweeps.sweep_id from highground.sweeps
        where sweeps.snapshot_id = :snapshot_id
    )
order by sweep_id asc, plans desc, kind asc, site_id asc;
