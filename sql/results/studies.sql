select
    studies.study, studies.snapshot_id, studies.run_id, studies.study_file, studies.settings,
    snapshots.fingerprint
from highground.studies
inner join highground.snapshots on studies.snapshot_id = snapshots.snapshot_id;
