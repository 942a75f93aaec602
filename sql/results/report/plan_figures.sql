select
    run_id,
    flood,
    people_new,
    people_unserved,
    people_too_deep,
    people_leave_early
from highground.run_floods
where run_id = any(cast(:run_ids as integer[]));
