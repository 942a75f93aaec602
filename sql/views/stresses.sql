create or replace view highground.stresses as
select
    stresses.stress_id,
    snapshots.study,
    stresses.run_id,
    stresses.created_at,
    design.need,
    design.people_sheltered,
    design.people_out_of_reach,
    design.people_over_places,
    design.first_come_people,
    design.people_turned_away,
    mean.planned as planned_deaths_avoided,
    least(mean.planned, mean.planned_slow, mean.planned_rapid) as planned_deaths_avoided_low,
    greatest(mean.planned, mean.planned_slow, mean.planned_rapid) as planned_deaths_avoided_high,
    mean.seated as first_come_deaths_avoided,
    least(mean.seated, mean.seated_slow, mean.seated_rapid) as first_come_deaths_avoided_low,
    greatest(mean.seated, mean.seated_slow, mean.seated_rapid) as first_come_deaths_avoided_high,
    drawn.draws,
    drawn.gains[1] as gain_p5,
    drawn.gains[2] as gain_p50,
    drawn.gains[3] as gain_p95,
    drawn.gain as gain_mean,
    drawn.best - drawn.gain as regret_mean,
    drawn.regret_max,
    100 * (1 - drawn.gain / nullif(drawn.best, 0)) as regret_pct,
    (
        select tried.assumption from highground.stress_assumptions as tried
        where tried.stress_id = stresses.stress_id and tried.share_of_spread > 0
        order by tried.share_of_spread desc, tried.assumption asc
        limit 1
    ) as matters_most,
    stresses.offered_run_id,
    drawn.offered_gains[1] as offered_gain_p5,
    drawn.offered_gains[2] as offered_gain_p50,
    drawn.offered_gains[3] as offered_gain_p95,
    drawn.offered as offered_gain_mean,
    100 * (1 - drawn.offered / nullif(drawn.best, 0)) as offered_regret_pct,
    drawn.gap,
    stresses.assumptions,
    stresses.settings
from highground_store.stresses
inner join highground_store.runs on stresses.run_id = runs.run_id
inner join highground.snapshots on runs.snapshot_id = snapshots.snapshot_id
inner join highground.stress_floods as design
    on stresses.stress_id = design.stress_id and snapshots.design_flood = design.flood
cross join
    lateral (
        select
            sum(floods.weight * replays.planned_deaths_avoided) as planned,
            sum(floods.weight * replays.planned_deaths_avoided_slow) as planned_slow,
            sum(floods.weight * replays.planned_deaths_avoided_rapid) as planned_rapid,
            sum(floods.weight * replays.first_come_deaths_avoided) as seated,
            sum(floods.weight * replays.first_come_deaths_avoided_slow) as seated_slow,
            sum(floods.weight * replays.first_come_deaths_avoided_rapid) as seated_rapid
        from highground.stress_floods as replays
        inner join highground.snapshot_floods as floods on replays.flood = floods.flood
        where replays.stress_id = stresses.stress_id and floods.snapshot_id = runs.snapshot_id
    ) as mean
cross join lateral (
    select
        count(*)::integer as draws,
        percentile_cont(array[0.05, 0.5, 0.95]) within group (order by tried.deaths_avoided)
            as gains,
        percentile_cont(array[0.05, 0.5, 0.95]) within group (order by tried.offered_deaths_avoided)
            as offered_gains,
        avg(tried.deaths_avoided) as gain,
        avg(tried.offered_deaths_avoided) as offered,
        avg(tried.best_deaths_avoided) as best,
        max(tried.regret) as regret_max,
        case when count(tried.gap) = count(*) then max(tried.gap) end as gap
    from highground.stress_draws as tried
    where tried.stress_id = stresses.stress_id
) as drawn;

comment on view highground.stresses is
'Will the plan hold? One row for each stress test. People are those of the design flood, and '
'deaths are the mean over the floods. A gain is the deaths that a plan avoids beyond today''s. '
'These figures rank plans, and are not a forecast.';
comment on column highground.stresses.planned_deaths_avoided is
'Deaths that new and existing shelters together avoid if people go where the lives model sends '
'them.';
comment on column highground.stresses.planned_deaths_avoided_low is '{{ doc("low_end") }}';
comment on column highground.stresses.planned_deaths_avoided_high is '{{ doc("high_end") }}';
comment on column highground.stresses.first_come_deaths_avoided is
'Deaths that new and existing shelters together avoid if it is first come, first served.';
comment on column highground.stresses.first_come_deaths_avoided_low is '{{ doc("low_end") }}';
comment on column highground.stresses.first_come_deaths_avoided_high is '{{ doc("high_end") }}';
comment on column highground.stresses.draws is 'How many draws of the evidence were solved.';
comment on column highground.stresses.gain_p5 is 'The 5th percentile of the plan''s gain.';
comment on column highground.stresses.gain_p50 is 'The median of the plan''s gain.';
comment on column highground.stresses.gain_p95 is 'The 95th percentile of the plan''s gain.';
comment on column highground.stresses.gain_mean is 'The mean of the plan''s gain.';
comment on column highground.stresses.regret_mean is
'How much more the best plan of each draw gains, on average.';
comment on column highground.stresses.regret_max is 'The most by which it does so.';
comment on column highground.stresses.regret_pct is
'regret_mean, as a percentage of the mean gain of those best plans. Null if they gain nothing.';
comment on column highground.stresses.matters_most is
'The assumption that explains most of the spread in the gain. Null if the gain does not vary.';
comment on column highground.stresses.offered_gain_p5 is 'gain_p5, for the offered plan.';
comment on column highground.stresses.offered_gain_p50 is 'gain_p50, for the offered plan.';
comment on column highground.stresses.offered_gain_p95 is 'gain_p95, for the offered plan.';
comment on column highground.stresses.offered_gain_mean is 'gain_mean, for the offered plan.';
comment on column highground.stresses.offered_regret_pct is 'regret_pct, for the offered plan.';
comment on column highground.stresses.gap is
'Every draw''s best plan is proven within this share of its optimum. Null if that is not known.';
