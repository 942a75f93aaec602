select max(runs.run_id) as run_id
from highground_store.runs
inner join highground.snapshots on runs.snapshot_id = snapshots.snapshot_id
where snapshots.study = :study and runs.name = :name;
