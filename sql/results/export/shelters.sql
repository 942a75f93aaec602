-- The shelters that the plan builds, upgrades or uses
select
    run_id, site_id, name, role, design, district, cost, capacity, people, people_filled,
    spare_places, load_pct, flood_depth_m, mean_walk_hours, max_walk_hours, max_depth_m,
    people_too_deep, people_leave_early, cells, lon, lat, kind, flood, shelters.*  -- noqa: AM04
from highground.flood_shelter_load as shelters
where run_id = :run_id and flood = any(:floods)
order by array_position(:floods, flood), role = 'existing', role, name, site_id;
