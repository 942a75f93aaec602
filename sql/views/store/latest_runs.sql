create or replace view highground_store.latest_runs as
select
    studies.study,
    studies.run_id,
    studies.snapshot_id,
    snapshots.design_flood as flood
from highground.studies
inner join highground.snapshots on studies.snapshot_id = snapshots.snapshot_id;

comment on view highground_store.latest_runs is
'One row for each study: its latest run and its design flood.';
