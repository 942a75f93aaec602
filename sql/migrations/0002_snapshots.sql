-- Snapshots: the risks of a study, as computed from one set of files and settings.

create schema highground;
comment on schema highground is 'Published flood-shelter plans, and the risks they were solved on.';

create table highground.snapshots (
    snapshot_id integer generated always as identity primary key,
    study text not null,
    created_at timestamptz not null default now(),
    version text not null,
    fingerprint text not null,
    srid integer not null,
    is_generated boolean not null,
    design_flood text not null,
    settings jsonb not null,
    input_hashes jsonb not null,
    warnings text[] not null
);
call highground_store.describe(
    'highground.snapshots',
    'One row for each time the risks of a study were computed. Never changed afterwards.', '{
    "snapshot_id": "The snapshot of risks.",
    "study": "The name of the study.",
    "created_at": "When it was published.",
    "version": "The release of Highground that made it.",
    "fingerprint": "A hash of the inputs, settings and release that it was made from.",
    "srid": "EPSG code of the metric CRS that x and y are in.",
    "is_generated": "True if the data is generated, and describes no real place.",
    "design_flood": "The flood that relations without a flood column describe: the rarest.",
    "settings": "The study file as it was understood, with defaults filled in.",
    "input_hashes": "For each layer, the SHA-256 of each of its files.",
    "warnings": "What the checks found in the inputs, short of an error."
}'
);

create table highground.snapshot_floods (
    fid bigint generated always as identity primary key,
    snapshot_id integer not null references highground.snapshots on delete cascade,
    flood text not null,
    weight double precision not null,
    return_period_years double precision,
    geom geometry (multipolygon, 4326) not null,
    unique (snapshot_id, flood)
);
call highground_store.describe(
    'highground.snapshot_floods',
    'One row for each flood map of a snapshot.', '{
    "fid": "A row key for GIS programs.",
    "flood": "The name of the flood map.",
    "weight": "The share of this flood in the expected objective, from 0 to 1.",
    "return_period_years": "The return period, if the study gives one.",
    "geom": "The extent of the map. Outside it the depth is unknown, and counted as dry."
}'
);

create table highground.snapshot_districts (
    fid bigint generated always as identity primary key,
    snapshot_id integer not null references highground.snapshots on delete cascade,
    district text,
    geom geometry (multipolygon, 4326) not null
);
create index on highground.snapshot_districts (snapshot_id);
call highground_store.describe(
    'highground.snapshot_districts',
    'The boundary of a snapshot, one row for each district. No rows without a boundary.', '{
    "district": "The district, or null if none is named. A cell belongs where most of its people live.",
    "geom": "The district."
}'
);

create table highground.snapshot_cells (
    fid bigint generated always as identity primary key,
    snapshot_id integer not null references highground.snapshots on delete cascade,
    flood text not null,
    cell_id integer not null,
    district text,
    x double precision not null,
    y double precision not null,
    people double precision not null,
    demand double precision not null,
    wealth double precision,
    wealth_is_borrowed boolean not null,
    vulnerability double precision not null,
    flood_depth_m double precision not null,
    flooded_share double precision not null,
    flooded_area_m2 double precision not null,
    hazard_class text not null,
    is_on_map boolean not null,
    gross_risk double precision not null,
    gross_risk_norm double precision not null,
    uncovered_share double precision not null,
    risk double precision not null,
    risk_norm double precision not null,
    has_safe_route boolean,
    no_route_reason text,
    geom geometry (polygon, 4326) not null,
    unique (snapshot_id, flood, cell_id)
);
call highground_store.describe(
    'highground.snapshot_cells',
    'One row for each snapshot, flood and inhabited cell.', '{
    "cell_id": "The grid cell. Numbered afresh in each snapshot.",
    "x": "Easting in metres, in the CRS of the study. For a cell, its centre.",
    "y": "Northing in metres, in the CRS of the study. For a cell, its centre.",
    "people": "Everyone who lives there.",
    "demand": "People who need a shelter.",
    "wealth": "Mean wealth index of the cell, or null if the study has none.",
    "wealth_is_borrowed": "True if the cell had no wealth value, and took the nearest.",
    "vulnerability": "How badly a flood harms the cell or site. Higher is worse.",
    "flood_depth_m": "Mean depth over the wet part of the cell or footprint. 0 if dry.",
    "flooded_share": "Wet part of the cell or footprint, from 0 to 1.",
    "flooded_area_m2": "Wet area of the cell.",
    "hazard_class": "safe, low (deep), medium (widely flooded) or high (both). By default deep is over 2 m, and widely over 20%.",
    "is_on_map": "False if it lies off the flood map, where the depth is unknown.",
    "gross_risk": "Depth x vulnerability x flooded area.",
    "gross_risk_norm": "Gross risk, scaled from 0 to 1 among all cells.",
    "uncovered_share": "Share of demand that existing shelters alone would leave out.",
    "risk": "Gross risk x uncovered share.",
    "risk_norm": "The risk, scaled from 0 to 1 within its group, over all floods together.",
    "has_safe_route": "Whether any site can be reached safely. Null unless routes are safe and a site is in range.",
    "no_route_reason": "Why it reaches no site: no site in range, no route, no safe route, walk too long. Null if it reaches one.",
    "geom": "The square of the cell."
}'
);

create table highground.snapshot_sites (
    fid bigint generated always as identity primary key,
    snapshot_id integer not null references highground.snapshots on delete cascade,
    flood text not null,
    kind text not null,
    site_id text not null,
    name text not null,
    district text,
    x double precision not null,
    y double precision not null,
    area_m2 double precision not null,
    capacity integer not null,
    cost double precision not null,
    flood_depth_m double precision not null,
    flooded_share double precision not null,
    is_on_map boolean not null,
    has_road_access boolean not null,
    vulnerability double precision not null,
    risk double precision not null,
    risk_norm double precision,
    left_out_reason text,
    geom geometry (point, 4326) not null,
    unique (snapshot_id, flood, kind, site_id)
);
call highground_store.describe(
    'highground.snapshot_sites',
    'One row for each snapshot, flood and site in the files, whether or not it enters the models.',
    '{
    "kind": "candidate (a place to build) or existing (a shelter that stands).",
    "site_id": "The id from the file. Unique within a kind.",
    "name": "The name of the site, or its id if it has none.",
    "area_m2": "Floor area.",
    "capacity": "Places for people.",
    "cost": "The cost of building, in the currency of the budget. 0 for what already stands.",
    "has_road_access": "Whether a road lies near enough to the site.",
    "risk": "Depth x vulnerability x flooded share x area.",
    "left_out_reason": "Why it enters no model: outside boundary, no road access, no capacity, flooded. Null if it enters.",
    "geom": "The site."
}'
);

create table highground.snapshot_designs (
    snapshot_id integer not null references highground.snapshots on delete cascade,
    flood text not null,
    kind text not null,
    site_id text not null,
    design text not null,
    capacity integer not null,
    cost double precision not null,
    flood_depth_m double precision not null,
    risk_norm double precision not null,
    upgraded_risk_norm double precision,
    primary key (snapshot_id, flood, kind, site_id, design)
);
call highground_store.describe(
    'highground.snapshot_designs',
    'One row for each snapshot, flood, site and design that could be built there.', '{
    "design": "The name of the design, or upgrade. Null for a standard or unchanged shelter.",
    "capacity": "The places it adds.",
    "cost": "The cost of this design here, in the currency of the budget.",
    "upgraded_risk_norm": "For an upgrade, the risk of the old places afterwards."
}'
);

create table highground.snapshot_paths (
    snapshot_id integer not null,
    flood text not null,
    cell_id integer not null,
    kind text not null,
    site_id text not null,
    distance_m double precision not null,
    walk_hours double precision not null,
    leave_early boolean not null,
    risk_norm double precision not null,
    upgrade_risk_norm double precision
);
create index on highground.snapshot_paths (snapshot_id, cell_id);
call highground_store.describe(
    'highground.snapshot_paths',
    'One row for each snapshot, flood, cell and site in range that can be walked to.', '{
    "distance_m": "The straight line from the centre of the cell to the site.",
    "walk_hours": "The least walking time.",
    "leave_early": "True if no safe route exists, so the walk must be made before the water comes.",
    "upgrade_risk_norm": "For a shelter that may be upgraded, the risk on the scale of candidates."
}'
);

-- Stands in for a foreign key, which would be checked row by row on millions of rows.
create function highground_store.delete_snapshot_paths() returns trigger language plpgsql as $$
begin
    delete from highground.snapshot_paths where snapshot_id = old.snapshot_id;
    return null;
end
$$;

create trigger delete_paths after delete on highground.snapshots
for each row execute function highground_store.delete_snapshot_paths();

create table highground_store.snapshot_networks (
    snapshot_id integer not null references highground.snapshots on delete cascade,
    flood text not null,
    leave_early boolean not null,
    network_id integer not null references highground_store.networks,
    -- The flood at its peak. The network's own map may be that of the hour of walking.
    map_id integer not null references highground_store.flood_maps,
    primary key (snapshot_id, flood, leave_early)
);

create table highground_store.snapshot_roads (
    snapshot_id integer not null references highground.snapshots on delete cascade,
    bridge boolean not null,
    geom geometry not null
);
create index on highground_store.snapshot_roads (snapshot_id);
