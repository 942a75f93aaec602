create or replace view highground.latest_sites as
select
    sites.fid,
    latest.study,
    latest.run_id,
    sites.kind,
    sites.site_id,
    sites.name,
    sites.district,
    sites.design,
    sites.built,
    sites.cost,
    sites.capacity,
    sites.people,
    sites.people_filled,
    sites.flood_depth_m,
    st_x(sites.geom) as lon,
    st_y(sites.geom) as lat,
    sites.geom,
    sites.is_found,
    sites.nearby_depth_m
from highground_store.latest_runs as latest
cross join lateral (
    select * from highground.flood_run_sites as sites
    where sites.run_id = latest.run_id and sites.flood = latest.flood
    offset 0
) as sites;

comment on view highground.latest_sites is
'One row for each shelter that the latest plan of a study builds or uses.';
comment on column highground.latest_sites.lon is '{{ doc("lon") }}';
comment on column highground.latest_sites.lat is '{{ doc("lat") }}';
