insert into highground_store.runs (
    snapshot_id, made_by, version, fingerprint, settings, status, gap, objective, notes, seconds,
    nothing_built_reason, cheapest_cost, warnings, is_outdated, key_notes, notices, name,
    kept_from_run_id, messages
)
values (
    :snapshot_id, :made_by, :version, :fingerprint, cast(:settings as jsonb),
    :status, :gap, :objective, cast(:notes as text[]), cast(:seconds as jsonb),
    :nothing_built_reason, :cheapest_cost, cast(:warnings as text[]), :is_outdated,
    cast(:key_notes as text[]), cast(:notices as jsonb), :name, :kept_from_run_id,
    cast(:messages as jsonb)
)
returning run_id;
