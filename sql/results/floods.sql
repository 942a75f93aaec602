-- A plan's indicators in each flood, the design flood first.
select
    floods.flood,
    maps.weight,
    floods.pr,
    floods.sr,
    floods.er,
    floods.people_new,
    floods.covered_pct,
    floods.demand,
    totals.places_lost,
    lives.deaths_avoided_low,
    lives.deaths_avoided_high
from highground.run_floods as floods
inner join highground.runs on floods.run_id = runs.run_id
inner join highground.snapshots on runs.snapshot_id = snapshots.snapshot_id
inner join highground.snapshot_floods as maps
    on runs.snapshot_id = maps.snapshot_id and floods.flood = maps.flood
left join highground.flood_totals as totals
    on runs.snapshot_id = totals.snapshot_id and floods.flood = totals.flood
left join highground.flood_run_lives as lives
    on floods.run_id = lives.run_id and floods.flood = lives.flood
where floods.run_id = :run_id
order by floods.flood <> snapshots.design_flood, maps.weight, floods.flood;
