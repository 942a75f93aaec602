select layer, measure, flood, total from highground_store.snapshot_totals
where snapshot_id = :snapshot_id;
