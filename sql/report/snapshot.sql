select
    srid,
    design_flood,
    (select count(*) from highground_store.assignments where run_id = :run_id) as assignments,
    (
        select count(*) from highground.snapshot_sites
        where snapshot_id = :snapshot_id and kind = 'existing'
    ) > 0 as has_existing
from highground.snapshots
where snapshot_id = :snapshot_id;
