select
    unused.run_id,
    unused.flood,
    unused.reason,
    array_agg(sites.fid) as sites
from highground.report_unused_sites as unused
inner join highground.snapshot_sites as sites
    on
        (sites.snapshot_id, sites.flood, sites.kind, sites.site_id)
        = (:snapshot_id, :flood, unused.kind, unused.site_id)
where unused.run_id = any(cast(:run_ids as integer[]))
group by unused.run_id, unused.flood, unused.reason
order by unused.reason;
