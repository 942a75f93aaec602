-- The legs of the quickest route of each pair (cell_nodes[n], site_nodes[n]), each drawn in the
-- direction it is walked. No route takes longer than `longest_hours`, which bounds the search.
create function highground_gis.route_legs(
    network integer, cell_nodes bigint[], site_nodes bigint[], longest_hours double precision
)
returns table (
    cell_node bigint,
    site_node bigint,
    leg integer,
    hours double precision,
    bridge boolean,
    geom geometry
)
language sql as $$
    with steps as (
        select
            paths.*,
            lead(paths.node) over (
                partition by paths.start_vid, paths.end_vid order by paths.path_seq
            ) as next_node
        from highground_store.networks,
            pgr_dijkstra(
                highground_gis.edges_query(
                    network,
                    cell_nodes,
                    highground_gis.box_around(
                        network, cell_nodes, longest_hours * networks.top_speed_kmh * 1000 + 1
                    )
                ),
                highground_gis.pairs_query(cell_nodes, site_nodes)
            ) as paths
        where networks.network_id = network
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
