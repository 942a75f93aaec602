-- The plans of each sweep on the same risks
select
    sweep_id, run_id, weight_population, weight_shelter, weight_evacuation, budget, shelter_limit,
    is_extreme, is_unbeaten, status, objective, shelters, cost, pr, sr, er, people_new, covered_pct,
    model, cover_share
from highground.sweep_plans
where
    sweep_id in (
        select sweeps.sweep_id from highground.sweeps
        where sweeps.snapshot_id = :snapshot_id
    )
order by sweep_id, run_id;
