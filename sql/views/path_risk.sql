create or replace view highground.path_risk as
select
    studies.study,
    paths.cell_id,
    paths.kind,
    paths.site_id,
    paths.distance_m,
    paths.walk_hours,
    paths.leave_early,
    paths.risk_norm
from highground.studies
inner join highground.snapshots on studies.snapshot_id = snapshots.snapshot_id
inner join highground.snapshot_paths as paths
    on snapshots.snapshot_id = paths.snapshot_id and snapshots.design_flood = paths.flood;

comment on view highground.path_risk is
'One row for each cell and site that it can walk to, in the latest snapshot of each study.';
