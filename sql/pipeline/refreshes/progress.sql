update highground_store.refreshes
set stage = :stage, seconds = cast(:seconds as jsonb), warnings = cast(:warnings as text[])
where refresh_id = :refresh_id;
