-- The latest answer for each candidate that was forced into this plan.
select distinct on (asked.name, asked.site_id)
    asked.name,
    asked.site_id,
    asked.forced_run_id,
    asked.objective_lost,
    asked.extra_cost,
    asked.impossible,
    array(
        select sites.name
        from highground.run_sites as sites
        where sites.run_id = asked.run_id and sites.built and sites.site_id = any(asked.displaces)
        order by sites.name
    ) as displaces
from highground.why_not as asked
where asked.run_id = :run_id
order by asked.name asc, asked.site_id asc, asked.why_not_id desc;
