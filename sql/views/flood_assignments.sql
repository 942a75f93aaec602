create or replace view highground.flood_assignments as
select
    sent.fid,
    sent.run_id,
    sent.flood,
    routes.cell_id,
    routes.kind,
    routes.site_id,
    sent.step,
    sent.people,
    routes.walk_hours,
    routes.length_m,
    routes.max_depth_m,
    routes.in_water_m,
    sent.too_deep,
    sent.leave_early,
    routes.geom,
    sent.route_id,
    sent.people_leave_early
from highground_store.assignments as sent
inner join highground_store.routes on sent.route_id = routes.route_id;

comment on view highground.flood_assignments is
'One row for each run, flood, cell, shelter and step: who walks where.';
