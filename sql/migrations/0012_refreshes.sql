-- Each time that a study is run, whatever comes of it.
create table highground_store.refreshes (
    refresh_id bigint generated always as identity primary key,
    study text not null,
    study_file text,
    version text not null,
    started_at timestamptz not null default now(),
    finished_at timestamptz,
    -- Null until it ends. If it is killed, only its server process shows that it has.
    outcome text check (outcome in ('published', 'unchanged', 'failed', 'interrupted')),
    process_id integer,
    cause text,
    stage text,
    fingerprint text,
    snapshot_id integer references highground.snapshots on delete set null,
    run_id integer references highground_store.runs on delete set null,
    seconds jsonb not null default '{}',
    warnings text[] not null default '{}'
);
create index on highground_store.refreshes (study, refresh_id);
create index on highground_store.refreshes (snapshot_id);
create index on highground_store.refreshes (run_id);

-- Earlier releases kept a trace only of the refreshes that published a plan.
insert into highground_store.refreshes (
    study, version, started_at, finished_at, outcome, stage, snapshot_id, run_id, seconds
)
select
    snapshots.study,
    runs.version,
    runs.created_at - make_interval(secs => coalesce(spent.seconds, 0)) as started_at,
    runs.created_at as finished_at,
    'published' as outcome,
    'publish' as stage,
    runs.snapshot_id,
    runs.run_id,
    runs.seconds
from highground_store.runs
inner join highground.snapshots on runs.snapshot_id = snapshots.snapshot_id
cross join
    lateral (
        select sum(stages.value::double precision) as seconds
        from jsonb_each_text(runs.seconds) as stages
    ) as spent
where runs.made_by = 'run'
order by runs.run_id;

create table highground_store.data_tests (
    test_id bigint generated always as identity primary key,
    refresh_id bigint not null references highground_store.refreshes on delete cascade,
    name text not null,
    is_own boolean not null,
    stage text not null,
    severity text not null,
    status text not null,
    failures bigint,
    tested_at timestamptz not null default now(),
    description text,
    message text
);
create index on highground_store.data_tests (refresh_id);

create table highground_store.data_test_failures (
    test_id bigint not null references highground_store.data_tests on delete cascade,
    position integer not null,
    failing_row jsonb not null,
    primary key (test_id, position)
);

-- Which tables of the schema highground are analysts' models, and what each study put there.
create table highground_store.own_models (
    study text not null,
    name text not null,
    columns jsonb not null,
    row_count bigint not null,
    primary key (study, name)
);
