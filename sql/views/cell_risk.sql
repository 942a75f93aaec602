create or replace view highground.cell_risk as
select
    cells.fid,
    studies.study,
    cells.cell_id,
    cells.district,
    cells.x,
    cells.y,
    cells.people,
    cells.demand,
    cells.wealth,
    cells.vulnerability,
    cells.flood_depth_m,
    cells.flooded_share,
    cells.flooded_area_m2,
    cells.hazard_class,
    cells.is_on_map,
    cells.uncovered_share,
    cells.risk,
    cells.risk_norm,
    cells.has_safe_route,
    cells.no_route_reason,
    cells.geom,
    cells.people_off_map,
    cells.people_in_water,
    cells.people_in_deep_water
from highground.studies
inner join highground.snapshots on studies.snapshot_id = snapshots.snapshot_id
inner join highground.snapshot_cells as cells
    on snapshots.snapshot_id = cells.snapshot_id and snapshots.design_flood = cells.flood;

comment on view highground.cell_risk is
'One row for each inhabited cell, in the latest snapshot of each study.';
