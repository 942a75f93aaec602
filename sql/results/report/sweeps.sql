-- The plans of every sweep on a snapshot, the latest sweep first.
select
    sweeps.sweep_id,
    sweeps.impossible,
    members.run_id,
    members.is_unbeaten,
    runs.model,
    runs.cover_share,
    (runs.settings -> 'plan' -> 'weights')::text as weights,
    coalesce(runs.budget, runs.shelter_limit, runs.cover_share) as size
from highground.sweeps
inner join highground.sweep_plans as members on sweeps.sweep_id = members.sweep_id
inner join highground.runs on members.run_id = runs.run_id
where sweeps.snapshot_id = :snapshot_id
order by sweeps.sweep_id desc, members.run_id asc;
