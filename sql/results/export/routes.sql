-- Who walks where, and the water on the way
select
    sent.run_id, sent.cell_id, sent.site_id, sites.name, sent.kind, sent.step, sent.people,
    sent.walk_hours, sent.length_m, sent.max_depth_m, sent.in_water_m, sent.too_deep,
    sent.leave_early, sent.flood, sent.*  -- noqa: AM04
from highground.flood_assignments as sent
inner join highground.snapshot_sites as sites
    on (sent.flood, sent.kind, sent.site_id) = (sites.flood, sites.kind, sites.site_id)
where sent.run_id = :run_id and sites.snapshot_id = :snapshot_id and sent.flood = any(:floods)
order by array_position(:floods, sent.flood), sent.kind, sent.site_id, sent.cell_id, sent.step;
