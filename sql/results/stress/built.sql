select
    sites.kind,
    sites.site_id,
    sites.design,
    coalesce(steps.phase, 1) as phase
from highground.run_sites as sites
left join highground_store.build_steps as steps
    on (sites.run_id, sites.kind, sites.site_id) = (steps.run_id, steps.kind, steps.site_id)
where sites.run_id = :run_id and sites.built
