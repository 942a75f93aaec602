-- What a new refresh starts from. No row before the study is first published.
select
    studies.snapshot_id,
    studies.run_id as latest_run_id,
    studies.adopted_run_id,
    studies.study_file,
    snapshots.fingerprint,
    snapshots.input_hashes,
    snapshots.settings,
    snapshots.version,
    studies.settings as last_settings,
    good.run_id
from highground.studies
inner join highground.snapshots on studies.snapshot_id = snapshots.snapshot_id
left join highground_store.last_good_refreshes as good on studies.study = good.study
where studies.study = :study;
