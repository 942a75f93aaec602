-- Means and deviations of each sweep
select
    sweep_id, budget, shelter_limit, weight_group, plans, pr_mean, pr_std_dev, sr_mean, sr_std_dev,
    er_mean, er_std_dev, covered_pct_mean, covered_pct_std_dev, cover_share
from highground.sweep_groups
where
    sweep_id in (
        select sweeps.sweep_id from highground.sweeps
        where sweeps.snapshot_id = :snapshot_id
    )
order by sweep_id, budget, shelter_limit, cover_share, weight_group;
