-- The tables that the stages write for dbt, in the study's working schema. They are described in
-- dbt_project/models/staging and dbt_project/models/external.

create table settings (
    srid integer not null,
    has_osm_data boolean not null,
    follows_paper boolean not null,
    wealth_kind text not null,
    map_pixel_m double precision not null,
    cell_m double precision not null,
    pixel_m double precision not null,
    demand_share double precision not null,
    hazard_share double precision not null,
    hazard_depth_m double precision not null,
    deep_water_m double precision not null,
    fence_iqr double precision not null,
    m2_per_person double precision not null,
    area_m2 double precision not null,
    cost double precision not null,
    candidate_vulnerability double precision not null,
    old_vulnerability double precision not null,
    new_vulnerability double precision not null,
    road_within_m double precision not null,
    neighbours_within_m double precision not null,
    max_site_depth_m double precision,
    routes text not null,
    max_depth_m double precision not null,
    max_hours double precision,
    radius_m double precision not null,
    dry_speed_kmh double precision not null,
    speed_loss_kmh_per_m double precision not null,
    cell_link_m double precision not null,
    site_link_m double precision not null,
    node_square_m double precision not null,
    off_road_speed_share double precision not null,
    off_road_m double precision not null,
    leave_early boolean not null,
    floor_m double precision not null,
    spread_m double precision not null,
    displaced_above_m double precision not null,
    mortality text not null,
    mortality_depths_m double precision[] not null,
    mortality_shares double precision[] not null,
    drift_share double precision not null,
    find boolean not null,
    plot_m2 double precision not null,
    neighbourhood_m double precision not null,
    per_neighbourhood integer not null,
    set_back_m double precision not null,
    bounds geometry not null,
    last_snapshot_id integer
);

create table floods (
    flood text primary key,
    weight double precision not null,
    return_period_years double precision,
    map_id integer not null,
    walking_map_id integer not null
);

create table districts (district text, geom geometry not null);

create table population (
    row_id bigint generated always as identity,
    people double precision not null,
    wealth double precision,
    spread_m double precision not null,
    geom geometry not null
);

create table people_tiles (
    anchor geometry not null,
    grid_column integer not null,
    grid_row integer not null,
    people raster not null
);
-- Statistics on a raster take seconds to gather, and no query uses them.
alter table people_tiles alter people set statistics 0;

create table wealth (wealth double precision not null, geom geometry not null);

create table sites (
    kind text,
    site_id text,
    name text,
    area_m2 double precision,
    capacity double precision,
    cost double precision,
    age text,
    list_position integer,
    floor_m double precision,
    geom geometry not null
);

create table designs (
    kind text not null,
    design text not null,
    area_m2 double precision,
    capacity integer,
    cost double precision not null,
    vulnerability double precision,
    floor_m double precision
);

create table nodes (node_id bigint not null, x double precision, y double precision);

create table arcs (
    arc_id bigint generated always as identity,
    source bigint not null,
    target bigint not null,
    bridge boolean not null,
    tunnel boolean not null,
    closes_in_flood boolean not null,
    geom geometry not null
);

create table soft_ground (geom geometry not null);

create table networks (
    flood text not null,
    leave_early boolean not null,
    network_id integer not null
);

create table cover (
    flood text not null,
    cell_id integer not null,
    uncovered_share double precision not null
);

create table plan_limits (budget double precision, shelters integer, model text);

create table plan_sites (
    flood text,
    kind text,
    site_id text,
    design text,
    built boolean,
    capacity double precision,
    cost double precision,
    people double precision
);

create table plan_assignments (
    flood text,
    cell_id integer,
    kind text,
    site_id text,
    step text,
    people double precision
);

create table plan_unserved (flood text, cell_id integer, people double precision, reason text);

-- It has a row once the marts are built and tested, for later plans to reuse them.
create table built (
    fingerprint text not null,
    warnings text[] not null,
    notices jsonb not null,
    stamp text not null
);
