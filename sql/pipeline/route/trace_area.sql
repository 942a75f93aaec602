-- Draw the routes of some neighbouring pairs, and audit them against the flood.
with network as (
    select * from highground_store.networks
    where network_id = :network_id
),

-- Routes to one site share most of their legs, and each such line is sampled once.
legs as materialized (
    select
        *,
        dense_rank() over (order by geom) as line
    from highground_gis.route_legs(
        :network_id,
        cast(:cell_nodes as bigint[]),
        cast(:site_nodes as bigint[]),
        cast(:walk_hours as double precision[])
    )
),

water as (
    select
        line,
        max(deepest_m) as max_depth_m,
        sum(length_m) filter (where depth_m > 0) as in_water_m,
        bool_or(is_permanent) as is_permanent
    from
        highground_gis.flood_along(
            (select network.map_id from network),
            array(
                select distinct on (legs.line) legs.geom from legs
                order by legs.line
            )
        )
    group by line
),

routes as (
    select
        legs.cell_node,
        legs.site_node,
        sum(legs.hours order by legs.leg) as walk_hours,
        coalesce(max(water.max_depth_m), 0) as max_depth_m,
        coalesce(sum(water.in_water_m), 0) as in_water_m,
        coalesce(bool_or(water.is_permanent), false) as crosses_permanent_water,
        st_makeline(legs.geom order by legs.leg) as geom
    from legs
    left join water on legs.line = water.line and not legs.bridge
    group by legs.cell_node, legs.site_node
)

insert into highground_store.routes (
    network_id, cell_id, kind, site_id, walk_hours,
    length_m, max_depth_m, in_water_m, crosses_permanent_water, geom
)
select
    :network_id as network_id,
    cells.cell_id,
    sites.kind,
    sites.site_id,
    routes.walk_hours,
    st_length(routes.geom) as length_m,
    routes.max_depth_m,
    routes.in_water_m,
    routes.crosses_permanent_water,
    -- A cell on top of its shelter walks nowhere, and a line still needs two points.
    highground_gis.in_degrees(
        case
            when st_npoints(routes.geom) > 1 then routes.geom
            else st_addpoint(routes.geom, st_pointn(routes.geom, 1))
        end
    ) as geom
from routes
inner join highground_store.network_nodes as cells
    on cells.network_id = :network_id and routes.cell_node = cells.node_id
inner join highground_store.network_nodes as sites
    on sites.network_id = :network_id and routes.site_node = sites.node_id
-- In one order, so that two plans tracing the same pairs cannot deadlock.
order by routes.cell_node, routes.site_node
on conflict do nothing;
