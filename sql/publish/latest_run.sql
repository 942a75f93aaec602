-- If a refresh has published newer risks meanwhile, its plan stays the latest.
update highground.studies set run_id = :run_id, updated_at = now()
where snapshot_id = :snapshot_id;
