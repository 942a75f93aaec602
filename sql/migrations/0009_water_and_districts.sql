-- Where a flood map gives no depth, as small polygons that do not overlap.
create table highground_store.map_areas (
    map_id integer not null references highground_store.flood_maps on delete cascade,
    kind text not null check (kind in ('water', 'unknown')),
    stops_walks boolean not null,
    geom geometry not null
);
create index on highground_store.map_areas (map_id, kind);
create index on highground_store.map_areas using gist (geom);

alter table highground.snapshots add column has_osm_data boolean not null default false;

update highground.snapshots set has_osm_data = true
where input_hashes::text ~* '\.(osm|pbf)"';

-- Earlier snapshots did not measure the people in water, and keep null there.
alter table highground.snapshot_cells
add column people_off_map double precision,
add column people_in_water double precision,
add column people_in_deep_water double precision;

update highground.snapshot_cells set people_off_map = case when is_on_map then 0 else people end;

alter table highground.snapshot_cells alter column people_off_map set not null;

create table highground.snapshot_cell_districts (
    snapshot_id integer not null references highground.snapshots on delete cascade,
    cell_id integer not null,
    district text,
    people double precision not null,
    share double precision not null
);
create index on highground.snapshot_cell_districts (snapshot_id, cell_id);

-- Earlier plans were solved with each cell whole in one district, and their totals stay so.
insert into highground.snapshot_cell_districts
select
    cells.snapshot_id,
    cells.cell_id,
    cells.district,
    cells.people,
    1 as share
from highground.snapshot_cells as cells
inner join highground.snapshots
    on cells.snapshot_id = snapshots.snapshot_id and cells.flood = snapshots.design_flood;

-- For a cell near permanent water: how far a straight link may go, in each degree from the east.
alter table highground_store.network_nodes add column clear_m real[];
