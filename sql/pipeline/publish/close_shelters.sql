-- The new shelters that stand near another.
with built as (
    select
        sites.name,
        sites.x,
        sites.y,
        st_clusterdbscan(st_point(sites.x, sites.y), :near_m, 2) over () as cluster
    from highground.flood_run_sites as opened
    inner join highground.runs on opened.run_id = runs.run_id
    inner join highground.snapshots
        on runs.snapshot_id = snapshots.snapshot_id and opened.flood = snapshots.design_flood
    inner join highground.snapshot_sites as sites
        on
            (runs.snapshot_id, opened.flood, opened.kind, opened.site_id)
            = (sites.snapshot_id, sites.flood, sites.kind, sites.site_id)
    where opened.run_id = :run_id and opened.kind = 'candidate'
)

select name, x, y from built
where cluster is not null
order by name, x, y;
