create or replace view highground.shelter_load as
select
    sites.fid,
    latest.study,
    latest.run_id,
    sites.kind,
    sites.site_id,
    sites.name,
    sites.district,
    sites.role,
    sites.capacity,
    sites.people,
    sites.people_filled,
    sites.spare_places,
    sites.load_pct,
    sites.cells,
    sites.mean_walk_hours,
    sites.max_walk_hours,
    sites.max_depth_m,
    sites.people_too_deep,
    sites.people_leave_early,
    sites.lon,
    sites.lat,
    sites.geom,
    sites.is_found
from highground_store.latest_runs as latest
cross join lateral (
    select * from highground.flood_shelter_load as sites
    where sites.run_id = latest.run_id and sites.flood = latest.flood
    offset 0
) as sites;

comment on view highground.shelter_load is
'One row for each shelter in the latest plan of a study: its load, and how far people walk.';
