-- The latest answer for each candidate that was forced into this plan.
select distinct on (asked.name, asked.site_id)
    asked.name,
    asked.site_id,
    asked.forced_run_id,
    asked.objective_lost,
    asked.extra_cost,
    asked.impossible,
    asked.flood_depth_m,
    asked.floods_above_floor,
    array(
        select sites.name
        from highground.run_sites as sites
        inner join unnest(asked.displaced_kinds, asked.displaces) as dropped (kind, site_id)
            on sites.kind = dropped.kind and sites.site_id = dropped.site_id
        where sites.run_id = asked.run_id
        order by sites.name
    ) as displaces
from highground.why_not as asked
where asked.run_id = :run_id
order by asked.name asc, asked.site_id asc, asked.why_not_id desc;
