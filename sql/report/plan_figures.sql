select
    run_id,
    flood,
    pr,
    sr,
    er,
    people_new,
    people_existing,
    people_filled,
    people_unserved,
    people_too_deep,
    people_leave_early,
    covered_pct
from highground.run_floods
where run_id = any(cast(:run_ids as integer[]));
