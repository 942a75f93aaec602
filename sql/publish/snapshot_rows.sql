-- Copy the marts, and what later plans and maps need, into a snapshot.

insert into highground.snapshot_cells (
    snapshot_id, flood, cell_id, district, x, y, people, demand, wealth, wealth_is_borrowed,
    vulnerability, flood_depth_m, flooded_share, flooded_area_m2, hazard_class, is_on_map,
    gross_risk, gross_risk_norm, uncovered_share, risk, risk_norm, has_safe_route,
    no_route_reason, geom
)
select
    :snapshot_id as snapshot_id,
    flood, cell_id, district, x, y, people, demand, wealth, wealth_is_borrowed, vulnerability,
    flood_depth_m, flooded_share, flooded_area_m2, hazard_class, is_on_map, gross_risk,
    gross_risk_norm, uncovered_share, risk, risk_norm, has_safe_route, no_route_reason, geom
from mart_cell_risk
order by flood, cell_id;

insert into highground.snapshot_sites (
    snapshot_id, flood, kind, site_id, name, district, x, y, area_m2, capacity, cost,
    flood_depth_m, flooded_share, is_on_map, has_road_access, vulnerability, risk, risk_norm,
    left_out_reason, geom
)
select
    :snapshot_id as snapshot_id,
    flood, kind, site_id, name, district, x, y, area_m2, capacity, cost, flood_depth_m,
    flooded_share, is_on_map, has_road_access, vulnerability, risk, risk_norm, left_out_reason,
    geom
from mart_site_risk
order by flood, kind, site_id;

insert into highground.snapshot_designs (
    snapshot_id, flood, kind, site_id, design, capacity, cost, flood_depth_m, risk_norm,
    upgraded_risk_norm
)
select
    :snapshot_id as snapshot_id,
    flood, kind, site_id, design, capacity, cost, flood_depth_m, risk_norm, upgraded_risk_norm
from mart_design_risk;

insert into highground.snapshot_paths (
    snapshot_id, flood, cell_id, kind, site_id, distance_m, walk_hours, leave_early, risk_norm,
    upgrade_risk_norm
)
select
    :snapshot_id as snapshot_id,
    flood, cell_id, kind, site_id, distance_m, walk_hours, leave_early, risk_norm,
    upgrade_risk_norm
from mart_path_risk;

insert into highground.snapshot_summaries (
    snapshot_id, flood, subject, measure, observations, mean, std_dev, minimum, maximum
)
select
    :snapshot_id as snapshot_id,
    flood, subject, measure, observations, mean, std_dev, minimum, maximum
from mart_summaries;

insert into highground.snapshot_hazard_classes (
    snapshot_id, flood, hazard_class, cells, people, demand
)
select
    :snapshot_id as snapshot_id,
    flood, hazard_class, cells, people, demand
from mart_hazard_classes;

insert into highground.snapshot_screening (
    snapshot_id, flood, site_id, existing_nearby, people_in_range, people_flooded_in_range
)
select
    :snapshot_id as snapshot_id,
    flood, site_id, existing_nearby, people_in_range, people_flooded_in_range
from mart_site_screening;

insert into highground.snapshot_floods (snapshot_id, flood, weight, return_period_years, geom)
select
    :snapshot_id as snapshot_id,
    floods.flood,
    floods.weight,
    floods.return_period_years,
    st_multi(st_transform(maps.extent, 4326)) as geom
from floods
inner join highground_store.flood_maps as maps on floods.map_id = maps.map_id;

insert into highground.snapshot_districts (snapshot_id, district, geom)
select
    :snapshot_id as snapshot_id,
    district,
    st_multi(st_transform(geom, 4326)) as geom
from districts;

insert into highground_store.snapshot_networks
select
    :snapshot_id as snapshot_id,
    networks.flood,
    networks.leave_early,
    networks.network_id,
    floods.map_id
from networks
inner join floods on networks.flood = floods.flood;

insert into highground_store.snapshot_roads
select
    :snapshot_id as snapshot_id,
    bridge,
    st_collect(geom) as geom
from arcs
group by bridge, arc_id / 1000;
