-- Runs: plans, each solved on one snapshot.

create table highground_store.runs (
    run_id integer generated always as identity primary key,
    snapshot_id integer not null references highground.snapshots,
    created_at timestamptz not null default now(),
    made_by text not null,
    version text not null,
    fingerprint text not null,
    settings jsonb not null,
    status text not null,
    gap double precision,
    objective double precision not null,
    notes text[] not null,
    seconds jsonb not null
);
create index on highground_store.runs (snapshot_id, fingerprint);

create table highground_store.run_floods (
    run_id integer not null references highground_store.runs on delete cascade,
    flood text not null,
    objective double precision not null,
    regret double precision,
    pr double precision,
    sr double precision,
    er double precision,
    demand double precision not null,
    people_new double precision not null,
    people_existing double precision not null,
    people_filled double precision not null,
    covered_pct double precision,
    people_unserved double precision not null,
    people_too_deep double precision not null,
    people_leave_early double precision not null,
    primary key (run_id, flood)
);

create table highground_store.run_sites (
    fid bigint generated always as identity primary key,
    run_id integer not null references highground_store.runs on delete cascade,
    flood text not null,
    kind text not null,
    site_id text not null,
    design text,
    built boolean not null,
    capacity double precision not null,
    cost double precision not null,
    people double precision not null,
    people_filled double precision not null,
    unique (run_id, flood, kind, site_id)
);

create table highground_store.assignments (
    fid bigint generated always as identity primary key,
    run_id integer not null references highground_store.runs on delete cascade,
    flood text not null,
    route_id bigint not null,
    step text not null,
    people double precision not null,
    leave_early boolean not null,
    too_deep boolean not null
);
create index on highground_store.assignments (run_id, flood);

create table highground_store.unserved (
    fid bigint generated always as identity,
    run_id integer not null references highground_store.runs on delete cascade,
    flood text not null,
    cell_id integer not null,
    people double precision not null,
    reason text not null,
    primary key (run_id, flood, cell_id)
);

create table highground_store.unused (
    run_id integer not null references highground_store.runs on delete cascade,
    flood text not null,
    kind text not null,
    site_id text not null,
    reason text not null,
    primary key (run_id, flood, kind, site_id)
);

create table highground.studies (
    study text primary key,
    snapshot_id integer not null references highground.snapshots,
    run_id integer not null references highground_store.runs,
    study_file text not null,
    settings jsonb not null,
    updated_at timestamptz not null default now()
);
call highground_store.describe(
    'highground.studies',
    'One row for each study, with its latest plan: the last made by run or solve.',
    '{
    "snapshot_id": "Its latest snapshot of risks.",
    "run_id": "The run: one plan.",
    "study_file": "Where the study file was when it last ran.",
    "updated_at": "When its latest plan last changed."
}'
);

create view highground.run_floods as
select
    run_id,
    flood,
    objective,
    regret,
    pr,
    sr,
    er,
    demand,
    people_new,
    people_existing,
    people_filled,
    covered_pct,
    people_unserved,
    people_too_deep,
    people_leave_early
from highground_store.run_floods;
call highground_store.describe(
    'highground.run_floods',
    'One row for each run and flood: how the plan fares in that flood.', '{
    "objective": "The objective in this flood.",
    "regret": "How far that is from the best for this flood alone, if the plan minimises regret.",
    "pr": "Mean normalised cell risk of the people sent to new shelters. Higher is better.",
    "sr": "Mean normalised risk of the new shelters, by capacity. Lower is better.",
    "er": "Mean normalised walking risk of the people sent to new shelters. Lower is better.",
    "people_new": "People in new shelters, and in the added places of upgrades.",
    "people_existing": "People in the present places of existing shelters.",
    "people_filled": "People seated in spare places by fill. Not part of the other indicators.",
    "covered_pct": "people_new + people_existing, as a percentage of demand. Those seated by fill are not counted.",
    "people_unserved": "People who need a shelter and get none.",
    "people_too_deep": "People whose route crosses permanent water, or water above [walking] max_depth_m, and who do not leave early.",
    "people_leave_early": "People sheltered who have no safe route, and must walk before the water comes."
}'
);

create view highground.runs as
select
    runs.run_id,
    snapshots.study,
    runs.snapshot_id,
    runs.created_at,
    runs.made_by,
    runs.version,
    runs.settings -> 'plan' ->> 'model' as model,
    (runs.settings -> 'plan' -> 'weights' ->> 0)::double precision as weight_population,
    (runs.settings -> 'plan' -> 'weights' ->> 1)::double precision as weight_shelter,
    (runs.settings -> 'plan' -> 'weights' ->> 2)::double precision as weight_evacuation,
    (runs.settings -> 'plan' ->> 'budget')::double precision as budget,
    (runs.settings -> 'plan' ->> 'shelters')::integer as shelter_limit,
    runs.status,
    runs.gap,
    runs.objective,
    works.shelters,
    works.upgrades,
    works.cost,
    works.spare_places,
    floods.pr,
    floods.sr,
    floods.er,
    floods.demand,
    floods.people_new,
    floods.people_existing,
    floods.people_filled,
    floods.people_unserved,
    floods.covered_pct,
    floods.people_too_deep,
    floods.people_leave_early,
    runs.notes,
    snapshots.warnings,
    snapshots.is_generated,
    runs.settings,
    snapshots.input_hashes,
    runs.seconds
from highground_store.runs
inner join highground.snapshots on runs.snapshot_id = snapshots.snapshot_id
inner join highground.run_floods as floods
    on runs.run_id = floods.run_id and snapshots.design_flood = floods.flood
left join lateral (
    select
        (count(*) filter (where sites.kind = 'candidate'))::integer as shelters,
        (count(*) filter (where sites.kind = 'existing'))::integer as upgrades,
        coalesce(sum(sites.cost), 0) as cost,
        coalesce(sum(greatest(sites.capacity - sites.people, 0)), 0) as spare_places
    from highground_store.run_sites as sites
    where sites.run_id = runs.run_id and sites.flood = snapshots.design_flood and sites.built
) as works on true;
call highground_store.describe(
    'highground.runs',
    'One row for each plan, with its indicators in the design flood.', '{
    "made_by": "The command that made it: run, solve, sweep, compare or why-not.",
    "model": "risk (Model 1) or coverage (Model 2).",
    "weight_population": "The weight of population risk.",
    "weight_shelter": "The weight of shelter risk.",
    "weight_evacuation": "The weight of evacuation risk.",
    "budget": "The budget, if one limited the plan.",
    "shelter_limit": "The number of shelters asked for, if that limited the plan.",
    "status": "optimal, gap limit, or time limit (the best plan found in the time).",
    "gap": "The proven distance from the best possible objective, as a share of it. Null if none is proven.",
    "objective": "The value of the model, over all floods. Risk is minimised, coverage maximised.",
    "shelters": "New shelters built.",
    "upgrades": "Existing shelters upgraded.",
    "cost": "The cost of all that is built.",
    "spare_places": "Empty places in the new and upgraded shelters.",
    "notes": "Why the plan looks as it does, where that might surprise.",
    "seconds": "Seconds spent in each stage before publishing."
}'
);

create view highground.flood_run_sites as
select
    opened.fid,
    opened.run_id,
    opened.flood,
    opened.kind,
    opened.site_id,
    sites.name,
    sites.district,
    opened.design,
    opened.built,
    opened.cost,
    opened.capacity::integer as capacity,
    opened.people,
    opened.people_filled,
    coalesce(designs.flood_depth_m, sites.flood_depth_m) as flood_depth_m,
    sites.geom
from highground_store.run_sites as opened
inner join highground_store.runs on opened.run_id = runs.run_id
inner join highground.snapshot_sites as sites
    on
        (runs.snapshot_id, opened.flood, opened.kind, opened.site_id)
        = (sites.snapshot_id, sites.flood, sites.kind, sites.site_id)
left join highground.snapshot_designs as designs
    on
        (runs.snapshot_id, opened.flood, opened.kind, opened.site_id, opened.design)
        = (designs.snapshot_id, designs.flood, designs.kind, designs.site_id, designs.design);
call highground_store.describe(
    'highground.flood_run_sites',
    'One row for each run, flood and shelter that the plan builds or uses.', '{
    "built": "True if the plan spends money here: a new shelter or an upgrade.",
    "cost": "What the plan spends here, in the currency of the budget.",
    "capacity": "Places for people, those of an upgrade included.",
    "people": "People sent here, those seated by fill included.",
    "geom": "The site."
}'
);

create view highground.flood_assignments as
select
    sent.fid,
    sent.run_id,
    sent.flood,
    routes.cell_id,
    routes.kind,
    routes.site_id,
    sent.step,
    sent.people,
    routes.walk_hours,
    routes.length_m,
    routes.max_depth_m,
    routes.in_water_m,
    sent.too_deep,
    sent.leave_early,
    routes.geom
from highground_store.assignments as sent
inner join highground_store.routes on sent.route_id = routes.route_id;
call highground_store.describe(
    'highground.flood_assignments',
    'One row for each run, flood, cell, shelter and step: who walks where.', '{
    "step": "new (to a new shelter or added places), existing, or fill (to a spare place).",
    "people": "People sent from this cell to this shelter.",
    "length_m": "The length of the route.",
    "max_depth_m": "The deepest water on the route during the flood, bridges aside.",
    "in_water_m": "Metres of the route that are under water during the flood, bridges aside.",
    "too_deep": "True if they would cross permanent water, or water above [walking] max_depth_m. False if they leave early.",
    "geom": "The route walked."
}'
);

create view highground.flood_unserved as
select
    unserved.fid,
    unserved.run_id,
    unserved.flood,
    unserved.cell_id,
    cells.district,
    unserved.people,
    unserved.reason,
    cells.geom
from highground_store.unserved
inner join highground_store.runs on unserved.run_id = runs.run_id
inner join highground.snapshot_cells as cells
    on
        (runs.snapshot_id, unserved.flood, unserved.cell_id)
        = (cells.snapshot_id, cells.flood, cells.cell_id);
call highground_store.describe(
    'highground.flood_unserved',
    'One row for each run, flood and cell with people who get no shelter.', '{
    "people": "People of this cell who need a shelter and get none.",
    "reason": "Why they get none: no site in range, no route, no safe route, walk too long, too little risk (to outweigh the walk), full, or no shelter open in range.",
    "geom": "The square of the cell."
}'
);

create table highground.run_rule_costs (
    run_id integer not null references highground_store.runs on delete cascade,
    rule text not null,
    objective double precision,
    free_objective double precision,
    objective_lost double precision,
    primary key (run_id, rule)
);
call highground_store.describe(
    'highground.run_rule_costs',
    'One row for each run and fair-share rule: what the rule costs against the free optimum.', '{
    "rule": "A key of [fairness], or all for all of them together.",
    "objective": "The best objective under this rule alone.",
    "free_objective": "The best objective under no rule.",
    "objective_lost": "How much worse the rule makes the objective."
}'
);
