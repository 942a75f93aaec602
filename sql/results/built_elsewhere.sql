-- What a run builds, with the site of another snapshot that stands in the same place, if one does.
select
    built.kind,
    there.site_id,
    built.design,
    there.left_out_reason
from highground.run_sites as built
left join lateral (
    select sites.site_id, sites.left_out_reason
    from highground.snapshot_sites as sites
    where
        sites.snapshot_id = :snapshot_id
        and sites.kind = built.kind
        and st_dwithin(sites.geom::geography, built.geom::geography, 25)
    order by sites.site_id = built.site_id desc, sites.geom <-> built.geom asc
    limit 1
) as there on true
where built.run_id = :run_id and built.built
