create or replace view highground.comparison_plans as
select
    members.comparison_id,
    members.position,
    members.label,
    runs.study,
    runs.run_id,
    runs.shelters,
    runs.cost,
    runs.pr,
    runs.sr,
    runs.er,
    runs.people_new,
    runs.people_existing,
    runs.covered_pct,
    runs.people_too_deep
from highground_store.comparison_runs as members
inner join highground.runs on members.run_id = runs.run_id;

comment on view highground.comparison_plans is
'Tables 5 and 7 of the paper: one row for each plan of a comparison.';
