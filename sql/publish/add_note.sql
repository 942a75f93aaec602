update highground_store.runs set notes = notes || cast(:note as text)
where run_id = :run_id;
