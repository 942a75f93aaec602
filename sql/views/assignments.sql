create or replace view highground.assignments as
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
    sent.geom,
    sent.people_leave_early
from highground.flood_assignments as sent
inner join highground_store.design_floods as design
    on sent.run_id = design.run_id and sent.flood = design.flood;

comment on view highground.assignments is
'One row for each run, cell, shelter and step: who walks where in the design flood.';
