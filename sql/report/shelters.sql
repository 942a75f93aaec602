-- The shelters that a plan builds or uses, with the walks to each.
with walks as (
    select
        kind,
        site_id,
        60 * sum(people * walk_hours) / nullif(sum(people), 0) as mean_minutes,
        60 * max(walk_hours) as longest_minutes,
        sum(people) filter (where too_deep) as people_too_deep,
        sum(people) filter (where leave_early) as people_leave_early
    from highground.flood_assignments
    where run_id = :run_id and flood = :flood
    group by kind, site_id
)

select
    sites.kind,
    sites.site_id,
    sites.name,
    sites.district,
    sites.design,
    sites.built,
    sites.cost,
    sites.capacity,
    sites.people,
    sites.flood_depth_m,
    places.fid as site,
    places.is_on_map,
    places.x,
    places.y,
    st_y(sites.geom) as latitude,
    st_x(sites.geom) as longitude,
    walks.mean_minutes,
    walks.longest_minutes,
    coalesce(walks.people_too_deep, 0) as people_too_deep,
    coalesce(walks.people_leave_early, 0) as people_leave_early
from highground.flood_run_sites as sites
inner join highground.snapshot_sites as places
    on
        (places.snapshot_id, places.flood, places.kind, places.site_id)
        = (:snapshot_id, sites.flood, sites.kind, sites.site_id)
left join walks on sites.kind = walks.kind and sites.site_id = walks.site_id
where sites.run_id = :run_id and sites.flood = :flood
order by sites.kind, sites.name, sites.site_id;
