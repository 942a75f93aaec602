-- The sites that any of these plans builds, and how many of them do.
select
    sites.fid as site,
    sites.name,
    sites.site_id,
    count(*) as plans
from highground.flood_run_sites as opened
inner join highground.snapshot_sites as sites
    on
        (sites.snapshot_id, sites.flood, sites.kind, sites.site_id)
        = (:snapshot_id, opened.flood, opened.kind, opened.site_id)
where opened.run_id = any(cast(:run_ids as integer[])) and opened.flood = :flood and opened.built
group by sites.fid, sites.name, sites.site_id
order by plans desc, sites.name asc, sites.site_id asc;
