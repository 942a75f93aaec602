-- What a plan builds, and where in the study's CRS.
select
    opened.kind,
    opened.site_id,
    opened.design,
    sites.x,
    sites.y
from highground.flood_run_sites as opened
inner join highground.snapshot_sites as sites
    on
        (sites.snapshot_id, sites.flood, sites.kind, sites.site_id)
        = (:snapshot_id, opened.flood, opened.kind, opened.site_id)
where opened.run_id = :run_id and opened.flood = :flood and opened.built
order by opened.kind, opened.site_id;
