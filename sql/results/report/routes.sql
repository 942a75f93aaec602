-- Every route of these plans, once. If there are too many, the least walked get no line.
with used as (
    select
        min(fid) as fid,
        row_number() over (order by bool_or(run_id = :run_id) desc, max(people) desc, route_id asc)
        <= :most as is_drawn
    from highground.flood_assignments
    where run_id = any(cast(:run_ids as integer[]))
    group by route_id
)

select
    routes.route_id as route,
    routes.cell_id as cell,
    sites.fid as site,
    60 * routes.walk_hours as minutes,
    routes.length_m,
    routes.max_depth_m,
    routes.in_water_m,
    case
        when used.is_drawn
            then st_astwkb(st_multi(
                st_simplify(st_transform(routes.geom, cast(:srid as integer)), :tolerance_m, true)
            ))
    end as line
from used
inner join highground.flood_assignments as routes on used.fid = routes.fid
inner join highground.snapshot_sites as sites
    on
        (sites.snapshot_id, sites.flood, sites.kind, sites.site_id)
        = (:snapshot_id, :flood, routes.kind, routes.site_id)
order by routes.route_id;
