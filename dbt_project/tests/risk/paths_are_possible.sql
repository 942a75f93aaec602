-- Each path joins a known cell to a usable site within the radius, no faster than a dry walk.
-- A safe route may start anywhere in its cell, which the slack of one cell allows for.
select
    paths.flood,
    paths.cell_id,
    paths.kind,
    paths.site_id,
    paths.walk_hours
from {{ ref('mart_path_risk') }} as paths
cross join {{ source('study', 'settings') }} as settings
left join {{ ref('int_cell_people') }} as cells on paths.cell_id = cells.cell_id
left join {{ ref('mart_site_risk') }} as sites
    on
        (paths.flood, paths.kind, paths.site_id) = (sites.flood, sites.kind, sites.site_id)
        and sites.left_out_reason is null
where (
    cells.centre::point <-> point(sites.x, sites.y) <= least(
        settings.radius_m,
        paths.walk_hours * settings.dry_speed_kmh * 1000
        + case settings.routes when 'safe' then settings.cell_m else 0 end
    ) + 0.001
) is not true
