select
    run_id,
    flood,
    route_id as route,
    step,
    people,
    too_deep,
    leave_early
from highground.flood_assignments
where run_id = any(cast(:run_ids as integer[]))
order by fid;
