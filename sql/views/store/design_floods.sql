create or replace view highground_store.design_floods as
select
    runs.run_id,
    runs.snapshot_id,
    snapshots.design_flood as flood
from highground_store.runs
inner join highground.snapshots on runs.snapshot_id = snapshots.snapshot_id;

comment on view highground_store.design_floods is 'One row for each run, with its design flood.';
