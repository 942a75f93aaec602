-- What later plans and maps need in a snapshot, besides the marts.

insert into highground.snapshot_floods (snapshot_id, flood, weight, return_period_years, geom)
select
    :snapshot_id as snapshot_id,
    floods.flood,
    floods.weight,
    floods.return_period_years,
    st_multi(highground_gis.in_degrees(maps.extent)) as geom
from floods
inner join highground_store.flood_maps as maps on floods.map_id = maps.map_id;

insert into highground.snapshot_districts (snapshot_id, district, geom)
select
    :snapshot_id as snapshot_id,
    district,
    st_multi(highground_gis.in_degrees(geom)) as geom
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

insert into highground_store.snapshot_totals
select :snapshot_id as snapshot_id, layer, measure, flood, total
from mart_totals;
