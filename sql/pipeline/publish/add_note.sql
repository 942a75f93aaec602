update highground_store.runs
set notes = notes || cast(:note as text), messages = messages || cast(:messages as jsonb)
where run_id = :run_id;
