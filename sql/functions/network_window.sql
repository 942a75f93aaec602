-- The part of a walking network that a few neighbouring cells need. Searching window by window
-- keeps memory bounded, however large the region.

create function highground_gis.each_once(nodes bigint[])
returns bigint[] language sql immutable as $$
    select array(select unnest(nodes) group by 1)
$$;

-- One look-up in the index, whatever the planner believes about a network that was just stored.
create function highground_gis.node_at(network integer, node bigint)
returns setof highground_store.network_nodes language sql stable as $$
    select * from highground_store.network_nodes
    where network_id = network and node_id = node
    offset 0
$$;

create function highground_gis.box_around(
    network integer, nodes bigint[], margin_m double precision
)
returns box language sql stable as $$
    select box(
        point(min(x) - margin_m, min(y) - margin_m), point(max(x) + margin_m, max(y) + margin_m)
    )
    from unnest(highground_gis.each_once(nodes)) as node,
        highground_gis.node_at(network, node)
$$;

-- The stored edges of a window, as pgRouting takes them. Each is placed at one of its ends, so a
-- path that uses any other edge leaves the window.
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
$$;

-- How far a node lies from the nearest side of a window.
create function highground_gis.room_m(network integer, node bigint, bounds box)
returns double precision language sql stable as $$
    select least(x - (bounds[1])[0], (bounds[0])[0] - x, y - (bounds[1])[1], (bounds[0])[1] - y)
    from highground_gis.node_at(network, node)
$$;

-- pgRouting takes its edges and its pairs as the text of two queries.
create function highground_gis.pairs_query(cell_nodes bigint[], site_nodes bigint[])
returns text language sql stable as $$
    select format(
        'select * from unnest(%L::bigint[], %L::bigint[]) as pairs (source, target)',
        cell_nodes, site_nodes
    )
$$;
