create or replace view highground.stress_shelters as
select
    (shelters.stress_id::bigint << 32) + sites.fid as fid,
    shelters.stress_id,
    shelters.flood,
    shelters.kind,
    shelters.site_id,
    sites.name,
    sites.district,
    sites.is_found,
    shelters.places,
    shelters.people,
    shelters.nearest_arrivals,
    greatest(shelters.nearest_arrivals - shelters.places, 0) as people_over_places,
    shelters.first_come_people,
    failure.people_rehoused,
    greatest(shelters.people - failure.people_rehoused, 0) as people_not_rehoused,
    sites.geom
from highground_store.stress_shelters as shelters
inner join highground_store.stresses on shelters.stress_id = stresses.stress_id
inner join highground_store.runs on stresses.run_id = runs.run_id
inner join highground.snapshot_sites as sites
    on
        (runs.snapshot_id, shelters.flood, shelters.kind, shelters.site_id)
        = (sites.snapshot_id, sites.flood, sites.kind, sites.site_id)
cross join lateral (
    select coalesce(sum(cells.people_rehoused), 0) as people_rehoused
    from highground.stress_failures as cells
    where
        (cells.stress_id, cells.flood, cells.kind, cells.site_id)
        = (shelters.stress_id, shelters.flood, shelters.kind, shelters.site_id)
) as failure;

comment on view highground.stress_shelters is
'One row for each stress test, flood and shelter with usable places, new or existing: who arrives '
'if people choose for themselves, and what happens if it fails.';
comment on column highground.stress_shelters.fid is '{{ doc("fid") }}';
comment on column highground.stress_shelters.people_over_places is
'nearest_arrivals beyond its places.';
comment on column highground.stress_shelters.people_rehoused is
'If it fails, those of its people who find an empty place in another shelter.';
comment on column highground.stress_shelters.people_not_rehoused is 'Those who find none.';
