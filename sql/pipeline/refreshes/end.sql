-- What is published stays published, whatever goes wrong after the commit.
update highground_store.refreshes
set
    outcome = :outcome,
    cause = :cause,
    finished_at = clock_timestamp(),
    snapshot_id = :snapshot_id,
    run_id = :run_id
where refresh_id = :refresh_id and finished_at is null;
