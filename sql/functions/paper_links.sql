-- The paper links each cell to thousands of road nodes: too many to store, so links are made while
-- searching. A link exists if its node is in view, and link_hours is not null.

-- The whole degrees from the east to a point, as edge_by_degree counts them.
create function highground_gis.degree_towards(origin point, seen point)
returns integer language sql immutable as $$
    select (floor(atan2d(seen[1] - origin[1], seen[0] - origin[0]))::integer + 360) % 360
$$;

-- Whether no permanent water lies between a cell and a node. `clear_m` is the cell's.
create function highground_gis.is_in_view(
    map integer, srid integer, clear_m real[], cell point, node point
)
returns boolean language sql stable as $$
    select case
        when clear_m is null then true
        when cell <-> node < clear_m[1 + highground_gis.degree_towards(cell, node)] then true
        -- The link ends near the bank, as one to a bridge does, so only its own line can tell.
        when cell <-> node < greatest(
            clear_m[1 + (highground_gis.degree_towards(cell, node) + 1) % 360],
            clear_m[1 + (highground_gis.degree_towards(cell, node) + 359) % 360]
        ) then not highground_gis.crosses(
            map,
            '{water}',
            st_setsrid(st_makeline(st_point(cell[0], cell[1]), st_point(node[0], node[1])), srid)
        )
        else false
    end
$$;

-- Not inlined, so that the planner expects many rows, and does not loop over them in a join.
create function highground_gis.road_nodes_within(network integer, bounds box)
returns table (node_id bigint, place point, speed_kmh double precision, piece bigint)
language plpgsql stable rows 10000 as $$
begin
    return query
    select nodes.node_id, point(x, y), nodes.speed_kmh, nodes.piece
    from highground_store.network_nodes as nodes
    where network_id = network
        and nodes.piece is not null
        and x between (bounds[1])[0] and (bounds[0])[0]
        and y between (bounds[1])[1] and (bounds[0])[1];
end
$$;

-- The links of each cell_nodes[n], but none longer than longest_m[n] if that is given. Cells meet
-- nodes by square tiles, which is much quicker than searching the index for each cell.
create function highground_gis.links_from_cells(
    network integer, cell_nodes bigint[], longest_m double precision[] default null
)
returns table (source bigint, target bigint, hours double precision, place point, piece bigint)
language sql stable as $$
    -- No region is 1e8 m wide. The limit keeps a larger setting from overflowing.
    with cells as materialized (
        select
            cells.node_id,
            point(cells.x, cells.y) as place,
            cells.speed_kmh,
            cells.clear_m,
            least(networks.cell_link_m, given.longest_m, 1e8) as longest_m,
            least(networks.cell_link_m, 1e8) / 3 as tile_m,
            networks.map_id,
            networks.srid
        from highground_store.networks,
            unnest(cell_nodes, longest_m) as given (node_id, longest_m),
            highground_gis.node_at(network, given.node_id) as cells
        where networks.network_id = network and networks.cell_link_m is not null
    ),

    -- A metre to spare, so that rounding loses no node at the rim.
    tiles as (
        select
            *,
            generate_series(
                floor((place[1] - half_m) / tile_m)::integer,
                floor((place[1] + half_m) / tile_m)::integer
            ) as j
        from (
            select *, 1 + sqrt(greatest(
                0,
                longest_m ^ 2 - greatest(0, i * tile_m - place[0], place[0] - (i + 1) * tile_m) ^ 2
            )) as half_m
            from cells, generate_series(
                floor((place[0] - longest_m - 1) / tile_m)::integer,
                floor((place[0] + longest_m + 1) / tile_m)::integer
            ) as i
            offset 0
        ) as columns
    ),

    nodes as materialized (
        select
            nodes.*,
            floor(place[0] / tile_m)::integer as i,
            floor(place[1] / tile_m)::integer as j
        from (
            select min(tile_m) as tile_m, box(
                point(min(place[0] - longest_m) - 1, min(place[1] - longest_m) - 1),
                point(max(place[0] + longest_m) + 1, max(place[1] + longest_m) + 1)
            ) as bounds
            from cells
        ) as area,
            highground_gis.road_nodes_within(network, area.bounds) as nodes
    )

    select
        cells.node_id,
        nodes.node_id,
        highground_gis.link_hours(cells.place <-> nodes.place, cells.speed_kmh, nodes.speed_kmh),
        nodes.place,
        nodes.piece
    from tiles as cells
    inner join nodes using (i, j)
    where cells.place <-> nodes.place <= cells.longest_m
        and cells.speed_kmh + nodes.speed_kmh > 0
        and highground_gis.is_in_view(
            cells.map_id, cells.srid, cells.clear_m, cells.place, nodes.place
        )
$$;
