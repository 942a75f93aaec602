-- A kept run has the shelters of an adopted one. That may be pruned later, so there is no key.
alter table highground_store.runs
add column name text,
add column kept_from_run_id integer;

alter table highground.studies add column adopted_run_id integer references highground_store.runs;

-- What the next refresh is compared with.
create table highground_store.snapshot_totals (
    snapshot_id integer not null references highground.snapshots on delete cascade,
    layer text not null,
    measure text not null,
    flood text,
    total double precision not null
);
create index on highground_store.snapshot_totals (snapshot_id);

insert into highground_store.snapshot_totals
select
    snapshot_id,
    'population' as layer,
    'people' as measure,
    null as flood,
    sum(people) / count(distinct flood) as total
from highground.snapshot_cells
group by snapshot_id
union all
select
    snapshot_id,
    'flood' as layer,
    'flooded area in square metres' as measure,
    flood,
    sum(flooded_area_m2) as total
from highground.snapshot_cells
group by snapshot_id, flood
union all
select
    snapshot_id,
    'roads' as layer,
    'metres of road' as measure,
    null as flood,
    sum(st_length(geom)) as total
from highground_store.snapshot_roads
group by snapshot_id
union all
select snapshots.snapshot_id, kinds.layer, totals.measure, null as flood, totals.total
from highground.snapshots
cross join (
    values
    ('candidate', 'candidates', 'usable candidates', 'places at candidates'),
    ('existing', 'existing', 'usable existing shelters', 'places in existing shelters')
) as kinds (kind, layer, counted, added)
cross join
    lateral (
        select count(*) as sites, coalesce(sum(usable.capacity), 0) as places
        from (
            select distinct listed.site_id, listed.capacity from highground.snapshot_sites as listed
            where
                listed.snapshot_id = snapshots.snapshot_id
                and listed.kind = kinds.kind
                and listed.left_out_reason is null
        ) as usable
    ) as found
cross join lateral (
    values (kinds.counted, found.sites), (kinds.added, found.places)
) as totals (measure, total);
