create or replace view highground.site_risk as
select
    sites.fid,
    studies.study,
    sites.kind,
    sites.site_id,
    sites.name,
    sites.district,
    sites.area_m2,
    sites.capacity,
    sites.cost,
    sites.flood_depth_m,
    sites.flooded_share,
    sites.is_on_map,
    sites.vulnerability,
    sites.risk,
    sites.risk_norm,
    sites.geom,
    sites.floor_m,
    sites.usable_places,
    sites.is_found
from highground.studies
inner join highground.snapshots on studies.snapshot_id = snapshots.snapshot_id
inner join highground.snapshot_sites as sites
    on snapshots.snapshot_id = sites.snapshot_id and snapshots.design_flood = sites.flood
where sites.left_out_reason is null;

comment on view highground.site_risk is
'One row for each site that is in the models, in the latest snapshot of each study.';
