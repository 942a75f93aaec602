create or replace view highground.flood_run_sites as
select
    opened.fid,
    opened.run_id,
    opened.flood,
    opened.kind,
    opened.site_id,
    sites.name,
    sites.district,
    opened.design,
    opened.built,
    opened.cost,
    least(opened.capacity, 2147483647)::integer as capacity,
    opened.people,
    opened.people_filled,
    coalesce(designs.flood_depth_m, sites.flood_depth_m) as flood_depth_m,
    sites.geom,
    sites.is_on_map,
    coalesce(designs.floor_m, sites.floor_m) as floor_m,
    sites.is_found,
    sites.nearby_depth_m
from highground_store.run_sites as opened
inner join highground_store.runs on opened.run_id = runs.run_id
inner join highground.snapshot_sites as sites
    on
        (runs.snapshot_id, opened.flood, opened.kind, opened.site_id)
        = (sites.snapshot_id, sites.flood, sites.kind, sites.site_id)
left join highground.snapshot_designs as designs
    on
        (runs.snapshot_id, opened.flood, opened.kind, opened.site_id, opened.design)
        = (designs.snapshot_id, designs.flood, designs.kind, designs.site_id, designs.design);

comment on view highground.flood_run_sites is
'One row for each run, flood and shelter that the plan builds or uses.';
comment on column highground.flood_run_sites.capacity is '{{ doc("run_capacity") }}';
comment on column highground.flood_run_sites.flood_depth_m is
'The mean depth over the wet part of the footprint, as it is to be built. 0 if it is dry.';
comment on column highground.flood_run_sites.floor_m is '{{ doc("floor_m") }}';
