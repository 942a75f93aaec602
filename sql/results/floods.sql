-- A plan's indicators in each flood, the design flood first.
select
    floods.flood,
    maps.weight,
    floods.pr,
    floods.sr,
    floods.er,
    floods.people_new,
    floods.covered_pct
from highground_store.run_floods as floods
inner join highground_store.design_floods as design on floods.run_id = design.run_id
inner join highground.snapshot_floods as maps
    on design.snapshot_id = maps.snapshot_id and floods.flood = maps.flood
where floods.run_id = :run_id
order by floods.flood <> design.flood, maps.weight, floods.flood;
