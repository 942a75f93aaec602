create or replace view highground.notices as
select
    runs.run_id,
    snapshots.study,
    said.kind,
    said.code,
    said.people,
    said.message
from highground_store.runs
inner join highground.snapshots on runs.snapshot_id = snapshots.snapshot_id
cross join lateral (
    select 'danger' as kind, dangers.code, dangers.people, dangers.message
    from highground.run_dangers as dangers
    where dangers.run_id = runs.run_id
    union all
    select 'warning' as kind, null as code, null as people, warnings.message
    from unnest(runs.warnings || snapshots.warnings) as warnings (message)
    union all
    select stored.kind, stored.code, null as people, stored.message
    from jsonb_to_recordset(runs.notices || snapshots.notices)
        as stored (kind text, code text, message text)
) as said;

comment on view highground.notices is
'One row for each run and thing that its reader should know.';
comment on column highground.notices.kind is
'danger, accepted doubt, warning, decision (what Highground did on clear evidence) or note.';
comment on column highground.notices.code is
'The short name of a danger, or the code with which a doubt was accepted.';
comment on column highground.notices.people is 'The people whom a danger concerns.';
comment on column highground.notices.message is 'The notice in words.';
