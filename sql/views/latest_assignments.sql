create or replace view highground.latest_assignments as
select
    sent.fid,
    latest.study,
    latest.run_id,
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
from highground_store.latest_runs as latest
cross join lateral (
    select * from highground.flood_assignments as sent
    where sent.run_id = latest.run_id and sent.flood = latest.flood
    offset 0
) as sent;

comment on view highground.latest_assignments is
'One row for each cell, shelter and step in the latest plan of a study: who walks where.';
