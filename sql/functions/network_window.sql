-- The part of a walking network that a few neighbouring cells need. Searching window by window
-- keeps memory bounded, however large the region.

create function highground_gis.box_around(
    network integer, cell_nodes bigint[], margin_m double precision
)
returns box language sql stable as $$
    select box(
        point(min(x) - margin_m, min(y) - margin_m), point(max(x) + margin_m, max(y) + margin_m)
    )
    from highground_store.network_nodes
    where network_id = network and node_id = any(cell_nodes)
$$;

-- Edges as pgRouting takes them. The paper links each cell to thousands of road nodes: too many
-- to store, so those links are made here, with the id 0. None crosses permanent water.
create function highground_gis.edges_within(network integer, cell_nodes bigint[], bounds box)
returns table (
    id bigint, source bigint, target bigint, cost double precision, reverse_cost double precision
)
language sql stable as $$
    select edge_id, source, target, hours, case when two_way then hours else -1 end
    from highground_store.network_edges
    where network_id = network
        and x between (bounds[1])[0] and (bounds[0])[0]
        and y between (bounds[1])[1] and (bounds[0])[1]
        and (not from_cell or source = any(cell_nodes))
    union all
    select
        0,
        cells.node_id,
        nodes.node_id,
        highground_gis.link_hours(nodes.length_m, cells.speed_kmh, nodes.speed_kmh),
        -1
    from highground_store.networks,
        highground_store.network_nodes as cells,
        lateral (
            select node_id, speed_kmh, x, y, point(x, y) <-> point(cells.x, cells.y) as length_m
            from highground_store.network_nodes
            where network_id = network
                and piece is not null
                and x between cells.x - networks.cell_link_m and cells.x + networks.cell_link_m
                and y between cells.y - networks.cell_link_m and cells.y + networks.cell_link_m
            offset 0
        ) as nodes,
        lateral (
            select (floor(atan2d(nodes.y - cells.y, nodes.x - cells.x))::integer + 360) % 360
        ) as towards (degree)
    where networks.network_id = network
        and networks.cell_link_m is not null
        and cells.network_id = network
        and cells.node_id = any(cell_nodes)
        and nodes.length_m <= networks.cell_link_m
        and cells.speed_kmh + nodes.speed_kmh > 0
        and case
            when cells.clear_m is null or nodes.length_m < cells.clear_m[1 + degree] then true
            -- The link ends near the bank, as one to a bridge does, so only its own line can tell.
            when nodes.length_m < greatest(
                cells.clear_m[1 + (degree + 1) % 360], cells.clear_m[1 + (degree + 359) % 360]
            ) then not highground_gis.crosses(
                networks.map_id,
                '{water}',
                st_setsrid(
                    st_makeline(st_point(cells.x, cells.y), st_point(nodes.x, nodes.y)),
                    networks.srid
                )
            )
            else false
        end
$$;

-- pgRouting takes its edges and its pairs as the text of two queries.
create function highground_gis.edges_query(network integer, cell_nodes bigint[], bounds box)
returns text language sql stable as $$
    select format(
        'select * from highground_gis.edges_within(%s, %L, %L)',
        network, array(select distinct unnest(cell_nodes) order by 1), bounds
    )
$$;

create function highground_gis.pairs_query(cell_nodes bigint[], site_nodes bigint[])
returns text language sql stable as $$
    select format(
        'select * from unnest(%L::bigint[], %L::bigint[]) as pairs (source, target)',
        cell_nodes, site_nodes
    )
$$;
