create or replace view highground.run_sites as
select
    sites.fid,
    sites.run_id,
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
    sites.geom,
    sites.is_on_map,
    sites.floor_m,
    sites.is_found,
    sites.nearby_depth_m
from highground.flood_run_sites as sites
inner join highground_store.design_floods as design
    on sites.run_id = design.run_id and sites.flood = design.flood;

comment on view highground.run_sites is
'One row for each run and shelter that the plan builds or uses, in the design flood.';
