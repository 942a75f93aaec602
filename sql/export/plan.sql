-- The plan in one row: request, indicators, notes and warnings
select
    runs.run_id, runs.study, runs.is_generated, runs.created_at, runs.made_by, runs.version,
    runs.snapshot_id, snapshots.design_flood, runs.model, runs.weight_population,
    runs.weight_shelter, runs.weight_evacuation, runs.budget, runs.shelter_limit, runs.status,
    runs.gap, runs.objective, runs.shelters, runs.upgrades, runs.cost, runs.spare_places, runs.pr,
    runs.sr, runs.er, runs.demand, runs.people_new, runs.people_existing, runs.people_filled,
    runs.people_unserved, runs.covered_pct, runs.people_too_deep, runs.people_leave_early,
    runs.notes, runs.warnings, runs.currency, snapshots.has_osm_data
from highground.runs
inner join highground.snapshots on runs.snapshot_id = snapshots.snapshot_id
where runs.run_id = :run_id;
