select
    snapshots.srid,
    snapshots.design_flood,
    snapshots.has_osm_data,
    snapshots.has_exposure,
    runs.nothing_built_reason,
    runs.cheapest_cost,
    (
        select count(*) from highground.flood_assignments as sent
        where sent.run_id = :run_id
    ) as assignments,
    exists(
        select 1 from highground.snapshot_sites as sites
        where sites.snapshot_id = :snapshot_id and sites.kind = 'existing'
    ) as has_existing
from highground.runs
inner join highground.snapshots on runs.snapshot_id = snapshots.snapshot_id
where runs.run_id = :run_id;
