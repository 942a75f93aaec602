-- Every site, listed or found, and its role or why it has none
select
    :run_id as run_id,
    sites.site_id, sites.name, sites.kind, sites.district, used.role, unused.reason,
    sites.area_m2, sites.capacity, sites.cost, sites.flood_depth_m, sites.flooded_share,
    sites.is_on_map, sites.has_road_access, sites.vulnerability, sites.risk, sites.risk_norm,
    screening.existing_nearby, screening.people_in_range, screening.people_flooded_in_range,
    st_x(sites.geom) as lon,
    st_y(sites.geom) as lat,
    sites.flood,
    sites.floor_m,
    sites.usable_places,
    sites.is_found,
    sites.geom
from highground.snapshot_sites as sites
left join highground.flood_shelter_load as used
    on
        (:run_id, sites.flood, sites.kind, sites.site_id)
        = (used.run_id, used.flood, used.kind, used.site_id)
left join highground.unused_sites as unused
    on (:run_id, sites.kind, sites.site_id) = (unused.run_id, unused.kind, unused.site_id)
left join highground.snapshot_screening as screening
    on
        (sites.snapshot_id, sites.flood, sites.kind, sites.site_id)
        = (screening.snapshot_id, screening.flood, 'candidate', screening.site_id)
where sites.snapshot_id = :snapshot_id and sites.flood = any(:floods)
order by sites.kind, sites.site_id;
