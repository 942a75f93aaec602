-- The edges that the quickest routes of some pairs may use, given the time that each takes.
--
-- Nobody walks faster than the top speed. So every point of a route lies in an ellipse, whose foci
-- are the cell and the site; and a link is needless if even a straight walk from its end to the
-- site, at top speed, would arrive too late.
create function highground_gis.edges_in_time(
    network integer, cell_nodes bigint[], site_nodes bigint[], walk_hours double precision[]
)
returns table (
    id bigint, source bigint, target bigint, cost double precision, reverse_cost double precision
)
language sql stable as $$
    with pairs as materialized (
        select
            given.cell_node,
            point(cells.x, cells.y) as cell,
            point(sites.x, sites.y) as site,
            -- A metre to spare, for rounding.
            given.hours * networks.top_speed_kmh * 1000 + 1 as longest_m,
            networks.top_speed_kmh
        from highground_store.networks,
            unnest(cell_nodes, site_nodes, walk_hours) as given (cell_node, site_node, hours),
            highground_gis.node_at(network, given.cell_node) as cells,
            highground_gis.node_at(network, given.site_node) as sites
        where networks.network_id = network
    ),

    ellipses as materialized (
        select box(
            point(min(cell[0] + site[0] - width_m) / 2, min(cell[1] + site[1] - height_m) / 2),
            point(max(cell[0] + site[0] + width_m) / 2, max(cell[1] + site[1] + height_m) / 2)
        ) as bounds
        from pairs, lateral (
            select
                sqrt(longest_m ^ 2 - (cell[1] - site[1]) ^ 2),
                sqrt(longest_m ^ 2 - (cell[0] - site[0]) ^ 2)
        ) as sizes (width_m, height_m)
    ),

    -- No point of an ellipse is further than this from a focus.
    reaches as materialized (
        select array_agg(cell_node) as cells, array_agg(reach_m) as reach_m
        from (
            select cell_node, max(longest_m + (cell <-> site)) / 2 as reach_m
            from pairs
            group by cell_node
        ) as cells
    )

    select edges.*
    from ellipses, lateral (
        select * from highground_gis.edges_within(network, cell_nodes, bounds) offset 0
    ) as edges
    union all
    select 0, source, target, hours, -1
    from reaches, lateral (
        select * from highground_gis.links_from_cells(network, reaches.cells, reaches.reach_m)
        where exists (
            select from pairs
            where cell_node = source
                and hours * top_speed_kmh * 1000 + (place <-> site) <= longest_m
        )
        offset 0
    ) as links
$$;

-- The legs of the quickest route of each pair (cell_nodes[n], site_nodes[n]), which takes
-- walk_hours[n]. Each leg is drawn in the direction it is walked.
create function highground_gis.route_legs(
    network integer, cell_nodes bigint[], site_nodes bigint[], walk_hours double precision[]
)
returns table (
    cell_node bigint,
    site_node bigint,
    leg integer,
    hours double precision,
    bridge boolean,
    geom geometry
)
-- For links_from_cells: see walks_within.
language sql set enable_mergejoin = off as $$
    with steps as (
        select
            paths.*,
            lead(paths.node) over (
                partition by paths.start_vid, paths.end_vid order by paths.path_seq
            ) as next_node
        from pgr_dijkstra(
            format(
                'select * from highground_gis.edges_in_time(%s, %L, %L, %L)',
                network, cell_nodes, site_nodes, walk_hours
            ),
            highground_gis.pairs_query(cell_nodes, site_nodes)
        ) as paths
    )

    select
        steps.start_vid,
        steps.end_vid,
        steps.path_seq,
        steps.cost,
        coalesce(edges.bridge, false),
        case
            when edges.source = steps.node then edges.geom
            when edges.target = steps.node then st_reverse(edges.geom)
            else (
                select st_makeline(st_point(x, y, networks.srid) order by node_id <> steps.node)
                from highground_store.network_nodes
                inner join highground_store.networks using (network_id)
                where network_id = network and node_id in (steps.node, steps.next_node)
            )
        end
    from steps
    left join lateral (
        select * from highground_store.network_edges
        where network_id = network and edge_id = steps.edge
        offset 0
    ) as edges on true
    where steps.next_node is not null
$$;
