-- Plans with their indicators in the design flood.
select
    run_id,
    study,
    snapshot_id,
    model,
    array[weight_population, weight_shelter, weight_evacuation] as weights,
    budget,
    shelter_limit,
    jsonb_typeof(settings -> 'plan' -> 'sites') = 'array' as is_given,
    status,
    shelters,
    upgrades,
    cost,
    pr,
    sr,
    er,
    people_new,
    people_existing,
    people_filled,
    people_unserved,
    people_too_deep,
    people_leave_early,
    covered_pct
from highground.runs
where run_id = any(cast(:run_ids as integer[]));
