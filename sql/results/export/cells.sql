-- Each inhabited cell: its risk, and where its people go
select
    run_id, cell_id, district, people, demand, people_new, people_existing, people_filled,
    people_unserved, reason, people_too_deep, people_leave_early, has_safe_route, hazard_class,
    flood_depth_m, flooded_share, is_on_map, wealth, vulnerability, uncovered_share, risk,
    risk_norm, lon, lat, flood, cells.*  -- noqa: AM04
from highground.flood_run_cells as cells
where run_id = :run_id and flood = any(:floods)
order by array_position(:floods, flood), cell_id;
