-- What each further sum buys, in each sweep on the same risks
select
    sweep_id, run_id, budget, shelter_limit, cover_share, shelters, upgrades, cost, extra_cost,
    people_sheltered, extra_people, sheltered_pct, deaths_avoided_low, deaths_avoided_high,
    gain_pct, is_flat
from highground.budget_curve
where
    sweep_id in (
        select sweeps.sweep_id from highground.sweeps
        where sweeps.snapshot_id = :snapshot_id
    )
order by sweep_id, budget, shelter_limit, cover_share;
