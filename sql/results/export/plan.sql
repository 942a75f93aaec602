-- The plan in one row: request, indicators, notes and warnings
select
    runs.run_id, runs.study, runs.is_generated, runs.created_at, runs.made_by, runs.version,
    runs.snapshot_id, snapshots.design_flood, runs.model, runs.weight_population,
    runs.weight_shelter, runs.weight_evacuation, runs.budget, runs.shelter_limit, runs.status,
    runs.gap, runs.objective, runs.shelters, runs.upgrades, runs.cost, runs.spare_places, runs.pr,
    runs.sr, runs.er, runs.demand, runs.people_new, runs.people_existing, runs.people_filled,
    runs.people_unserved, runs.covered_pct, runs.people_too_deep, runs.people_leave_early,
    runs.notes, runs.warnings, runs.currency, snapshots.has_osm_data, runs.cover_share,
    totals.people_in_water, totals.people_displaced, totals.people_in_deep_water,
    (
        select sum(cells.people_unserved_in_deep_water) from highground.flood_run_cells as cells
        where cells.run_id = runs.run_id and cells.flood = totals.flood
    ) as people_unserved_in_deep_water,
    totals.places_usable, totals.places_unknown, totals.places_lost, runs.method,
    runs.covered_early_pct
from highground.runs
inner join highground.snapshots on runs.snapshot_id = snapshots.snapshot_id
left join highground.flood_totals as totals
    on runs.snapshot_id = totals.snapshot_id and snapshots.design_flood = totals.flood
where runs.run_id = :run_id;
