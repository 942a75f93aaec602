select
    opened.run_id,
    opened.flood,
    sites.fid as site,
    opened.built,
    opened.design,
    opened.cost,
    opened.capacity,
    opened.people,
    opened.people_filled,
    opened.flood_depth_m,
    opened.floor_m,
    -- The flood's pixels are reals, in which 0.3 is a little more than 0.3.
    opened.flood_depth_m::real > opened.floor_m::real as is_flooded
from highground.flood_run_sites as opened
inner join highground.snapshot_sites as sites
    on
        (sites.snapshot_id, sites.flood, sites.kind, sites.site_id)
        = (:snapshot_id, :flood, opened.kind, opened.site_id)
where opened.run_id = any((:run_ids)::integer[])
order by opened.fid;
