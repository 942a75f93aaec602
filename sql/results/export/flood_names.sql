-- The design flood first, then from rare to common.
select maps.flood
from highground.snapshot_floods as maps
inner join highground.snapshots on maps.snapshot_id = snapshots.snapshot_id
where maps.snapshot_id = :snapshot_id
order by
    maps.flood <> snapshots.design_flood,
    maps.return_period_years desc,
    maps.weight asc,
    maps.flood asc;
