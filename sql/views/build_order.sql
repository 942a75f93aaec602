create or replace view highground.build_order as
select
    sites.fid,
    steps.run_id,
    steps.step,
    steps.phase,
    steps.kind,
    steps.site_id,
    sites.name,
    sites.district,
    sites.design,
    sites.is_found,
    sites.cost,
    sum(sites.cost) over so_far as cost_so_far,
    steps.people_added,
    steps.deaths_avoided,
    least(steps.deaths_avoided, steps.deaths_avoided_slow, steps.deaths_avoided_rapid)
        as deaths_avoided_low,
    greatest(steps.deaths_avoided, steps.deaths_avoided_slow, steps.deaths_avoided_rapid)
        as deaths_avoided_high,
    100 * sum(steps.deaths_avoided) over so_far
    / nullif(sum(steps.deaths_avoided) over (partition by steps.run_id), 0) as gain_so_far_pct,
    sites.geom
from highground_store.build_steps as steps
inner join highground.run_sites as sites
    on (steps.run_id, steps.kind, steps.site_id) = (sites.run_id, sites.kind, sites.site_id)
window so_far as (partition by steps.run_id order by steps.step);

comment on view highground.build_order is
'In which order to build: one row for each run and shelter that it builds or upgrades. The lives '
'model judges each step, whichever model chose the plan.';
comment on column highground.build_order.cost_so_far is
'The cost of this step and those before it.';
comment on column highground.build_order.deaths_avoided_low is '{{ doc("low_end") }}';
comment on column highground.build_order.deaths_avoided_high is '{{ doc("high_end") }}';
comment on column highground.build_order.gain_so_far_pct is
'The deaths that this step and those before it avoid, as a percentage of the whole plan''s.';
