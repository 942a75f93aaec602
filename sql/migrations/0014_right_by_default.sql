-- What was stored followed the paper's defaults, counted no loss for leaving early, and spent the
-- whole budget. It now says so, and new plans on it mean what the old ones meant.
create function pg_temp.as_meant(settings jsonb) returns jsonb language sql as $$
    select settings || jsonb_build_object(
        'method', 'paper',
        'lives', coalesce(settings -> 'lives', '{}') || '{"early_loss": 0, "shorten_walks": true}'
    )
$$;

update highground.studies set settings = pg_temp.as_meant(settings);
update highground.snapshots set settings = pg_temp.as_meant(settings);
update highground_store.runs set settings = pg_temp.as_meant(settings);

drop function pg_temp.as_meant;

alter table highground.snapshots add column notices jsonb not null default '[]';

alter table highground_store.runs
add column notices jsonb not null default '[]',
add column key_notes text[] not null default '{}';
update highground_store.runs set key_notes = notes;

alter table highground.snapshot_cells add column early_share double precision not null default 0;

alter table highground.snapshot_sites
add column list_position integer,
add column nearby_depth_m double precision;

alter table highground_store.assignments
add column people_leave_early double precision not null default 0;
update highground_store.assignments set people_leave_early = people
where leave_early;

alter table highground_store.run_floods add column covered_early_pct double precision;
update highground_store.run_floods as floods
set
    covered_early_pct = 100 * (
        select coalesce(sum(sent.people_leave_early), 0)
        from highground_store.assignments as sent
        where sent.run_id = floods.run_id and sent.flood = floods.flood and sent.step <> 'fill'
    ) / nullif(floods.demand, 0);

alter table highground_store.map_areas
drop constraint map_areas_kind_check,
add check (kind in ('water', 'unknown', 'channel'));

-- The run that has this one's shelters on the comparison's own risks. Null if there is none.
alter table highground_store.comparison_runs
add column judged_run_id integer references highground_store.runs;
create index on highground_store.comparison_runs (judged_run_id);

update highground_store.comparison_runs as members set judged_run_id = members.run_id
from highground_store.runs
where
    members.run_id = runs.run_id
    and runs.snapshot_id = (
        select first_run.snapshot_id
        from highground_store.comparison_runs as plans
        inner join highground_store.runs as first_run on plans.run_id = first_run.run_id
        where plans.comparison_id = members.comparison_id
        order by plans.position
        limit 1
    );

alter table highground.why_not
add column flood_depth_m double precision,
add column floods_above_floor text[] not null default '{}';
