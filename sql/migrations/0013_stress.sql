alter table highground.snapshot_sites add column is_found boolean not null default false;

-- Earlier runs have no rows here.
create table highground_store.build_steps (
    run_id integer not null references highground_store.runs on delete cascade,
    step integer not null,
    phase integer not null,
    kind text not null,
    site_id text not null,
    people_added double precision not null,
    deaths_avoided double precision not null,
    deaths_avoided_slow double precision not null,
    deaths_avoided_rapid double precision not null,
    primary key (run_id, step)
);

-- The best plan without the found sites. Its figures are null if there is none.
create table highground_store.listed_plans (
    run_id integer primary key references highground_store.runs on delete cascade,
    need_out_of_reach double precision not null,
    listed_need_out_of_reach double precision not null,
    listed_cost double precision,
    listed_people_added double precision,
    listed_deaths_avoided double precision,
    listed_deaths_avoided_slow double precision,
    listed_deaths_avoided_rapid double precision
);

create table highground_store.stresses (
    stress_id integer generated always as identity primary key,
    run_id integer not null references highground_store.runs,
    offered_run_id integer not null references highground_store.runs,
    created_at timestamptz not null default now(),
    settings jsonb not null,
    assumptions text[] not null
);
create index on highground_store.stresses (run_id);
create index on highground_store.stresses (offered_run_id);

create table highground_store.stress_floods (
    stress_id integer not null references highground_store.stresses on delete cascade,
    flood text not null,
    need double precision not null,
    people_out_of_reach double precision not null,
    people_over_places double precision not null,
    first_come_people double precision not null,
    people_turned_away double precision not null,
    first_come_deaths_avoided double precision not null,
    first_come_deaths_avoided_slow double precision not null,
    first_come_deaths_avoided_rapid double precision not null,
    primary key (stress_id, flood)
);

create table highground_store.stress_shelters (
    stress_id integer not null references highground_store.stresses on delete cascade,
    flood text not null,
    kind text not null,
    site_id text not null,
    places double precision not null,
    people double precision not null,
    nearest_arrivals double precision not null,
    first_come_people double precision not null,
    primary key (stress_id, flood, kind, site_id)
);

create table highground.stress_failures (
    stress_id integer not null references highground_store.stresses on delete cascade,
    flood text not null,
    kind text not null,
    site_id text not null,
    cell_id integer not null,
    people double precision not null,
    people_rehoused double precision not null,
    primary key (stress_id, flood, kind, site_id, cell_id)
);

create table highground.stress_draws (
    stress_id integer not null references highground_store.stresses on delete cascade,
    draw integer not null,
    depth_shift_m double precision not null,
    demand_share double precision not null,
    mortality text not null,
    cost_factor double precision not null,
    need double precision not null,
    shelters_built integer not null,
    shelters_drowned integer not null,
    deaths_avoided double precision not null,
    best_deaths_avoided double precision not null,
    regret double precision not null,
    offered_deaths_avoided double precision not null,
    status text not null,
    gap double precision,
    primary key (stress_id, draw)
);

create table highground_store.stress_votes (
    stress_id integer not null references highground_store.stresses on delete cascade,
    kind text not null,
    site_id text not null,
    draws integer not null,
    site_group integer not null,
    group_draws integer not null,
    primary key (stress_id, kind, site_id)
);

create table highground.stress_assumptions (
    stress_id integer not null references highground_store.stresses on delete cascade,
    assumption text not null,
    share_of_spread double precision not null,
    gain_when_low double precision not null,
    gain_when_high double precision not null,
    primary key (stress_id, assumption)
);
