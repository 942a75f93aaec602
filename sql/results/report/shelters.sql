-- The shelters that a plan builds or uses, with the walks to each.
select
    sites.kind,
    sites.site_id,
    sites.name,
    sites.district,
    sites.design,
    sites.role <> 'existing' as built,
    sites.cost,
    sites.capacity,
    sites.people,
    sites.flood_depth_m,
    opened.nearby_depth_m,
    -- The flood's pixels are reals, in which 0.3 is a little more than 0.3.
    opened.flood_depth_m::real > opened.floor_m::real as is_flooded,
    places.fid as site,
    places.is_on_map,
    places.x,
    places.y,
    sites.lat as latitude,
    sites.lon as longitude,
    60 * sites.mean_walk_hours as mean_minutes,
    60 * sites.max_walk_hours as longest_minutes,
    sites.people_too_deep,
    sites.people_leave_early,
    steps.step,
    steps.phase,
    steps.cost_so_far,
    steps.people_added,
    steps.deaths_avoided_low,
    steps.deaths_avoided_high,
    steps.gain_so_far_pct
from highground.flood_shelter_load as sites
inner join highground.flood_run_sites as opened on sites.fid = opened.fid
inner join highground.snapshot_sites as places
    on
        (places.snapshot_id, places.flood, places.kind, places.site_id)
        = (:snapshot_id, sites.flood, sites.kind, sites.site_id)
left join highground.build_order as steps
    on (steps.run_id, steps.kind, steps.site_id) = (:run_id, sites.kind, sites.site_id)
where sites.run_id = :run_id and sites.flood = :flood
order by steps.step, sites.kind, sites.name, sites.site_id;
