create or replace view highground.latest_plans as
select
    latest.study,
    latest.run_id,
    runs.created_at,
    latest.flood as design_flood,
    runs.model,
    runs.weight_population,
    runs.weight_shelter,
    runs.weight_evacuation,
    runs.budget,
    runs.shelter_limit,
    runs.status,
    runs.gap,
    runs.objective,
    runs.shelters,
    runs.upgrades,
    runs.cost,
    runs.spare_places,
    runs.pr,
    runs.sr,
    runs.er,
    runs.demand,
    runs.people_new,
    runs.people_existing,
    runs.people_filled,
    runs.people_unserved,
    runs.covered_pct,
    runs.people_too_deep,
    runs.people_leave_early,
    runs.is_generated,
    runs.cover_share,
    runs.deaths_avoided,
    runs.deaths_avoided_today,
    runs.method,
    runs.covered_early_pct
from highground_store.latest_runs as latest
-- "offset 0" keeps the planner from working out every run and then throwing all but one away.
cross join lateral (
    select * from highground.runs
    where runs.run_id = latest.run_id offset 0
) as runs;

comment on view highground.latest_plans is
'One row for each study: its latest plan, with its indicators in the design flood.';
