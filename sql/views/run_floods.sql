create or replace view highground.run_floods as
select
    run_id,
    flood,
    objective,
    regret,
    pr,
    sr,
    er,
    demand,
    people_new,
    people_existing,
    people_filled,
    covered_pct,
    people_unserved,
    people_too_deep,
    people_leave_early,
    covered_early_pct
from highground_store.run_floods;

comment on view highground.run_floods is
'One row for each run and flood: how the plan does in that flood.';
