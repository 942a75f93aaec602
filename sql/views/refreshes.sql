create or replace view highground.refreshes as
select
    refreshes.refresh_id,
    refreshes.study,
    refreshes.started_at,
    refreshes.finished_at,
    coalesce(refreshes.outcome, case
        when exists (
            select 1 from pg_locks
            where pg_locks.pid = refreshes.process_id and pg_locks.locktype = 'advisory'
        ) then 'running'
        else 'interrupted'
    end) as outcome,
    refreshes.cause,
    refreshes.stage,
    refreshes.snapshot_id,
    refreshes.run_id,
    refreshes.seconds,
    refreshes.warnings,
    refreshes.study_file,
    refreshes.version
from highground_store.refreshes;

comment on view highground.refreshes is
'One row for each time that a study was run, by hand or by a schedule, whatever came of it.';
comment on column highground.refreshes.outcome is
'published, unchanged (there was nothing to do), failed, interrupted, or running.';
