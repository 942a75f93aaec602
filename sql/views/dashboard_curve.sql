create or replace view highground.dashboard_curve as
select
    latest.study,
    latest.flood,
    curve.sweep_id,
    curve.run_id,
    curve.shelters,
    curve.cost,
    lives.need,
    lives.people_sheltered,
    lives.people_sheltered_today,
    lives.deaths_avoided_low,
    lives.deaths_avoided_high
from highground.dashboard_floods as latest
cross join
    lateral (
        select * from highground.budget_curve as points
        where
            points.sweep_id = (
                select max(sweeps.sweep_id) from highground.sweeps
                where sweeps.snapshot_id = latest.snapshot_id and sweeps.is_curve
            )
        offset 0
    ) as curve
inner join highground.flood_run_lives as lives
    on curve.run_id = lives.run_id and latest.flood = lives.flood;

comment on view highground.dashboard_curve is
'For a dashboard: one row for each study, flood and plan of its newest budget curve. No rows until '
'a sweep over budgets, counts or shares has been made on the study''s latest snapshot.';
