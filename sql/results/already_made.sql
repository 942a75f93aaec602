-- The latest snapshot with these risks, and its latest run of this plan. Null where there is none.
with snapshot as (
    select max(snapshot_id) as snapshot_id from highground.snapshots
    where study = :study and fingerprint = any(cast(:risks as text[]))
)

select snapshot.snapshot_id, max(runs.run_id) as run_id
from snapshot
left join highground_store.runs
    on
        snapshot.snapshot_id = runs.snapshot_id
        and runs.fingerprint = :plan
        and runs.made_by = 'run'
        and runs.kept_from_run_id is not distinct from :adopted_run_id
group by snapshot.snapshot_id;
