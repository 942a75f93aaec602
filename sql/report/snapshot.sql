select
    snapshots.srid,
    snapshots.design_flood,
    (
        select count(*) from highground_store.assignments
        where assignments.run_id = :run_id
    ) as assignments,
    exists(
        select 1 from highground.snapshot_sites as sites
        where sites.snapshot_id = :snapshot_id and sites.kind = 'existing'
    ) as has_existing
from highground.snapshots
where snapshots.snapshot_id = :snapshot_id;
