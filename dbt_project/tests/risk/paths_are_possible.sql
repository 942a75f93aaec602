-- Each path joins a known cell to a usable site within the radius, no faster than a dry walk.
select
    paths.flood,
    paths.cell_id,
    paths.kind,
    paths.site_id,
    paths.walk_hours
from {{ ref('mart_path_risk') }} as paths
cross join {{ source('study', 'settings') }} as settings
left join {{ ref('int_places') }} as cells on paths.cell_id = cells.cell_id
left join {{ ref('mart_site_risk') }} as sites
    on
        (paths.flood, paths.kind, paths.site_id) = (sites.flood, sites.kind, sites.site_id)
        and sites.left_out_reason is null
where (
    cells.centre::point <-> point(sites.x, sites.y) <= settings.radius_m + 0.001
    and cells.geom::point <-> point(sites.x, sites.y)
    <= paths.walk_hours * settings.dry_speed_kmh * 1000 + 0.001
) is not true
