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
    opened.flood_depth_m
from highground.flood_run_sites as opened
inner join highground.snapshot_sites as sites
    on
        (sites.snapshot_id, sites.flood, sites.kind, sites.site_id)
        = (:snapshot_id, :flood, opened.kind, opened.site_id)
where opened.run_id = any(cast(:run_ids as integer[]))
order by opened.fid;
