-- Families of plans: sweeps, comparisons, and the price of one site.

create table highground.sweeps (
    sweep_id integer generated always as identity primary key,
    study text not null,
    snapshot_id integer not null references highground.snapshots,
    created_at timestamptz not null default now(),
    impossible text[] not null
);
call highground_store.describe('highground.sweeps', 'One row for each sweep.', '{
    "sweep_id": "The sweep: a family of plans on one snapshot.",
    "impossible": "The requests of the sweep that no plan can meet, each with the reason."
}');

create table highground_store.sweep_runs (
    run_id integer primary key references highground_store.runs,
    sweep_id integer not null references highground.sweeps on delete cascade,
    is_unbeaten boolean not null
);
create index on highground_store.sweep_runs (sweep_id);

create view highground.sweep_plans as
select
    members.sweep_id,
    runs.study,
    runs.run_id,
    runs.weight_population,
    runs.weight_shelter,
    runs.weight_evacuation,
    runs.budget,
    runs.shelter_limit,
    least(runs.weight_population, runs.weight_shelter, runs.weight_evacuation) = 0 as is_extreme,
    members.is_unbeaten,
    runs.status,
    runs.objective,
    runs.shelters,
    runs.cost,
    runs.pr,
    runs.sr,
    runs.er,
    runs.people_new,
    runs.covered_pct
from highground_store.sweep_runs as members
inner join highground.runs on members.run_id = runs.run_id;
call highground_store.describe(
    'highground.sweep_plans',
    'Tables 4 and 6 of the paper: one row for each plan of a sweep.', '{
    "objective": "The value of the model, over all floods.",
    "cost": "The cost of all that is built.",
    "is_extreme": "True if one of the weights is 0.",
    "is_unbeaten": "True if no plan of the sweep with the same budget or count is as good on PR, SR, ER and coverage, and better on one."
}'
);

create view highground.sweep_groups as
select
    sweep_id,
    budget,
    shelter_limit,
    case is_extreme when true then 'extreme' when false then 'non-extreme' else 'all' end
        as weight_group,
    count(*)::integer as plans,
    avg(pr) as pr_mean,
    stddev_samp(pr) as pr_std_dev,
    avg(sr) as sr_mean,
    stddev_samp(sr) as sr_std_dev,
    avg(er) as er_mean,
    stddev_samp(er) as er_std_dev,
    avg(covered_pct) as covered_pct_mean,
    stddev_samp(covered_pct) as covered_pct_std_dev
from highground.sweep_plans
group by sweep_id, budget, shelter_limit, rollup (is_extreme);
call highground_store.describe(
    'highground.sweep_groups',
    'The averages of Table 4: one row for each sweep, budget or count, and group of weights.', '{
    "weight_group": "extreme (a weight is 0), non-extreme, or all.",
    "plans": "How many plans.",
    "pr_mean": "The mean of PR.",
    "pr_std_dev": "The sample standard deviation of PR.",
    "sr_mean": "The mean of SR.",
    "sr_std_dev": "The sample standard deviation of SR.",
    "er_mean": "The mean of ER.",
    "er_std_dev": "The sample standard deviation of ER.",
    "covered_pct_mean": "The mean of covered_pct.",
    "covered_pct_std_dev": "The sample standard deviation of covered_pct."
}'
);

create view highground.sweep_sites as
select
    (sweeps.sweep_id::bigint << 32) + sites.fid as fid,
    sweeps.sweep_id,
    sweeps.study,
    sites.kind,
    sites.site_id,
    sites.name,
    chosen.plans,
    chosen.share_of_plans,
    sites.geom
from highground.sweeps
inner join highground.snapshots on sweeps.snapshot_id = snapshots.snapshot_id
inner join highground.snapshot_sites as sites
    on snapshots.snapshot_id = sites.snapshot_id and snapshots.design_flood = sites.flood
cross join
    lateral (
        select
            count(opened.run_id)::integer as plans,
            count(opened.run_id)::double precision / nullif(count(*), 0) as share_of_plans
        from highground_store.sweep_runs as members
        left join highground_store.run_sites as opened
            on
                (members.run_id, sites.flood, sites.kind, sites.site_id)
                = (opened.run_id, opened.flood, opened.kind, opened.site_id)
                and opened.built
        where members.sweep_id = sweeps.sweep_id
    ) as chosen
where sites.left_out_reason is null and (sites.kind = 'candidate' or chosen.plans > 0);
call highground_store.describe(
    'highground.sweep_sites',
    'The safe bets: one row for each sweep and candidate, and for each shelter that it upgrades.',
    '{
    "plans": "How many plans of the sweep build here.",
    "share_of_plans": "The share of the plans of the sweep that build here, from 0 to 1.",
    "geom": "The site."
}'
);

create table highground.comparisons (
    comparison_id integer generated always as identity primary key,
    study text not null,
    created_at timestamptz not null default now()
);
call highground_store.describe(
    'highground.comparisons', 'One row for each comparison.',
    '{"comparison_id": "The comparison: plans set side by side."}'
);

create table highground_store.comparison_runs (
    comparison_id integer not null references highground.comparisons on delete cascade,
    position integer not null,
    label text not null,
    run_id integer not null references highground_store.runs,
    primary key (comparison_id, position)
);

create view highground.comparison_plans as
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
call highground_store.describe(
    'highground.comparison_plans',
    'Tables 5 and 7 of the paper: one row for each plan of a comparison.', '{
    "cost": "The cost of all that is built.",
    "position": "The place of the plan in the comparison, from 1.",
    "label": "What the plan is: risk, coverage, given (numbered if there are several), or run and its id."
}'
);

create view highground.comparison_sites as
select
    (members.comparison_id::bigint << 32) + min(sites.fid) as fid,
    members.comparison_id,
    sites.kind,
    sites.site_id,
    min(sites.name) as name,
    array_agg(members.label order by members.position) as chosen_by,
    count(*) = (
        select count(*)
        from highground_store.comparison_runs as everyone
        where everyone.comparison_id = members.comparison_id
    ) as is_shared,
    (array_agg(sites.geom order by members.position))[1]::geometry (point, 4326) as geom
from highground_store.comparison_runs as members
inner join highground.run_sites as sites on members.run_id = sites.run_id
where sites.built
group by members.comparison_id, sites.kind, sites.site_id;
call highground_store.describe(
    'highground.comparison_sites',
    'One row for each comparison and site that any of its plans builds.', '{
    "chosen_by": "The labels of the plans that build here.",
    "is_shared": "True if every plan of the comparison builds here.",
    "geom": "The site."
}'
);

create table highground.why_not (
    why_not_id integer generated always as identity primary key,
    study text not null,
    created_at timestamptz not null default now(),
    site_id text not null,
    name text not null,
    run_id integer not null references highground_store.runs on delete cascade,
    forced_run_id integer references highground_store.runs on delete cascade,
    objective_lost double precision,
    extra_cost double precision,
    displaces text[] not null,
    impossible text
);
call highground_store.describe(
    'highground.why_not',
    'One row for each candidate that was forced into a plan, with what that costs.', '{
    "why_not_id": "The question: one candidate, forced into one plan.",
    "run_id": "The plan that is free to build here or not.",
    "forced_run_id": "The best plan that builds here. Null if there is none.",
    "objective_lost": "How much worse building here makes the objective.",
    "extra_cost": "How much more money that plan spends.",
    "displaces": "The ids of the sites that it no longer builds.",
    "impossible": "The limit that building here would break, if any."
}'
);
