-- Those of the pairs (cell_nodes[n], site_nodes[n]) that have a path, however long: the cell and
-- the site join the same piece of road, or a leg joins them directly.
create function highground_gis.pairs_with_paths(
    network integer, inout cell_nodes bigint[], inout site_nodes bigint[]
)
-- For links_from_cells: see walks_within.
language plpgsql stable set enable_mergejoin = off as $$
declare
    cells bigint[] := highground_gis.each_once(cell_nodes);
    bounds box := highground_gis.box_around(network, cells || site_nodes, 1);
begin
    with legs as materialized (
        select source, target, from_cell, (
            select piece
            from highground_gis.node_at(network, case when from_cell then target else source end)
        ) as piece
        from highground_store.network_edges
        where network_id = network
            and not two_way
            and x between (bounds[1])[0] and (bounds[0])[0]
            and y between (bounds[1])[1] and (bounds[0])[1]
            and case
                when from_cell then source in (select unnest(cells))
                else target in (select unnest(site_nodes))
            end
    ),

    site_pieces as (select distinct target as site, piece from legs where not from_cell),

    cell_pieces as (
        select source as cell, piece from legs where from_cell
        union
        select source, piece from highground_gis.links_from_cells(network, cells)
        where piece = any(array(select distinct piece from site_pieces))
    )

    select array_agg(cell), array_agg(site) into cell_nodes, site_nodes
    from (
        select * from unnest(cell_nodes, site_nodes)
        intersect
        (
            select cell, site from cell_pieces inner join site_pieces using (piece)
            union all
            select source, target from legs
        )
    ) as pairs (cell, site);
end
$$;
