-- What the analyst's tests say of a run replaces what was said of them before.
update highground_store.runs
set
    warnings = array(
        select warning from unnest(runs.warnings) as warning
        where warning !~ '^(The tests? |\[dbt\] path )'
    ) || cast(:warnings as text[])
where run_id = :run_id;
