create or replace view highground.sites_left_out as
select
    sites.fid,
    studies.study,
    sites.kind,
    sites.site_id,
    sites.name,
    sites.left_out_reason as reason,
    sites.geom
from highground.studies
inner join highground.snapshots on studies.snapshot_id = snapshots.snapshot_id
inner join highground.snapshot_sites as sites
    on snapshots.snapshot_id = sites.snapshot_id and snapshots.design_flood = sites.flood
where sites.left_out_reason is not null;

comment on view highground.sites_left_out is
'One row for each site that is in no model, in the latest snapshot of each study.';
