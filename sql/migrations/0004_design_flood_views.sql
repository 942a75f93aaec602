-- The everyday relations. Each shows the design flood alone, so that sums count nobody twice.

create view highground.cell_risk as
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
    cells.geom
from highground.studies
inner join highground.snapshots on studies.snapshot_id = snapshots.snapshot_id
inner join highground.snapshot_cells as cells
    on snapshots.snapshot_id = cells.snapshot_id and snapshots.design_flood = cells.flood;
call highground_store.describe(
    'highground.cell_risk',
    'One row for each inhabited cell, in the latest snapshot of each study.',
    '{"geom": "The square of the cell."}'
);

create view highground.site_risk as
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
    sites.geom
from highground.studies
inner join highground.snapshots on studies.snapshot_id = snapshots.snapshot_id
inner join highground.snapshot_sites as sites
    on snapshots.snapshot_id = sites.snapshot_id and snapshots.design_flood = sites.flood
where sites.left_out_reason is null;
call highground_store.describe(
    'highground.site_risk',
    'One row for each site that enters the models, in the latest snapshot of each study.',
    '{"geom": "The site.", "risk": "Depth x vulnerability x flooded share x area."}'
);

create view highground.sites_left_out as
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
call highground_store.describe(
    'highground.sites_left_out',
    'One row for each site that enters no model, in the latest snapshot of each study.',
    '{"geom": "The site.", "reason": "outside boundary, no road access, no capacity or flooded."}'
);

create view highground.path_risk as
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
call highground_store.describe(
    'highground.path_risk',
    'One row for each cell and site that it can walk to, in the latest snapshot of each study.',
    '{}'
);

create view highground_store.design_floods as
select
    runs.run_id,
    runs.snapshot_id,
    snapshots.design_flood as flood
from highground_store.runs
inner join highground.snapshots on runs.snapshot_id = snapshots.snapshot_id;

create view highground.run_sites as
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
    sites.geom
from highground.flood_run_sites as sites
inner join highground_store.design_floods as design
    on sites.run_id = design.run_id and sites.flood = design.flood;
call highground_store.describe(
    'highground.run_sites',
    'One row for each run and shelter that the plan builds or uses, in the design flood.', '{
    "cost": "What the plan spends here, in the currency of the budget.",
    "capacity": "Places for people, those of an upgrade included.",
    "people": "People sent here, those seated by fill included.",
    "geom": "The site."
}'
);

create view highground.assignments as
select
    sent.fid,
    sent.run_id,
    sent.cell_id,
    sent.kind,
    sent.site_id,
    sent.step,
    sent.people,
    sent.walk_hours,
    sent.length_m,
    sent.max_depth_m,
    sent.in_water_m,
    sent.too_deep,
    sent.leave_early,
    sent.geom
from highground.flood_assignments as sent
inner join highground_store.design_floods as design
    on sent.run_id = design.run_id and sent.flood = design.flood;
call highground_store.describe(
    'highground.assignments',
    'One row for each run, cell, shelter and step: who walks where in the design flood.',
    '{"geom": "The route walked.", "people": "People sent from this cell to this shelter."}'
);

create view highground.unserved as
select
    unserved.fid,
    unserved.run_id,
    unserved.cell_id,
    unserved.district,
    unserved.people,
    unserved.reason,
    unserved.geom
from highground.flood_unserved as unserved
inner join highground_store.design_floods as design
    on unserved.run_id = design.run_id and unserved.flood = design.flood;
call highground_store.describe(
    'highground.unserved',
    'One row for each run and cell with people who get no shelter in the design flood, and why.', '{
    "geom": "The square of the cell.",
    "people": "People of this cell who need a shelter and get none."
}'
);

create view highground.unused_sites as
select
    (design.run_id::bigint << 32) + sites.fid as fid,
    design.run_id,
    sites.kind,
    sites.site_id,
    sites.name,
    case
        when sites.left_out_reason is not null then sites.left_out_reason
        when unused.reason <> 'no route' then unused.reason
        when not sites.has_road_access then 'no road access'
        else unused.reason
    end as reason,
    sites.geom
from highground_store.design_floods as design
inner join highground.snapshot_sites as sites
    on design.snapshot_id = sites.snapshot_id and design.flood = sites.flood
left join highground_store.unused
    on
        (design.run_id, design.flood, sites.kind, sites.site_id)
        = (unused.run_id, unused.flood, unused.kind, unused.site_id)
where sites.left_out_reason is not null or unused.reason is not null;
call highground_store.describe(
    'highground.unused_sites',
    'One row for each run and site in the files that the plan neither builds nor uses, and why.', '{
    "geom": "The site.",
    "reason": "Why it is not used: outside boundary, no road access, no capacity, flooded, excluded, not in the given plan, no route, no places, over budget, too few people, too little risk, site too risky, not needed, or not chosen."
}'
);
