-- The least time of each pair (cell_nodes[n], site_nodes[n]) by the edges of one window.
create function highground_gis.walks_within(
    network highground_store.networks, cell_nodes bigint[], site_nodes bigint[], bounds box
)
returns table (cell_node bigint, site_node bigint, walk_hours double precision)
-- links_from_cells is much slower if it sorts its tiles to join them.
language plpgsql set enable_mergejoin = off as $$
declare
    cells bigint[] := highground_gis.each_once(cell_nodes);
    edges text := format(
        'highground_gis.edges_within(%s, %L, %L)', network.network_id, cells, bounds
    );
begin
    if network.cell_link_m is not null then
        return query select * from pgr_dijkstracost(
            format(
                'select * from %s union all '
                'select 0, source, target, hours, -1 from highground_gis.links_from_cells(%s, %L)',
                edges, network.network_id, cells
            ),
            highground_gis.pairs_query(cell_nodes, site_nodes)
        );
    -- There is one search from each start, so start from the sites if they are fewer. With the
    -- paper's links that would not pay: each search would follow the links of every cell.
    elsif cardinality(highground_gis.each_once(site_nodes)) < cardinality(cells) then
        return query select end_vid, start_vid, agg_cost from pgr_dijkstracost(
            'select id, target as source, source as target, cost, reverse_cost from ' || edges,
            highground_gis.pairs_query(site_nodes, cell_nodes)
        );
    else
        return query select * from pgr_dijkstracost(
            'select * from ' || edges, highground_gis.pairs_query(cell_nodes, site_nodes)
        );
    end if;
end
$$;
