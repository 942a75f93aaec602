-- The least walking time of each pair (cell_nodes[n], site_nodes[n]). No row for a pair with no
-- path. The cells should be neighbours.
--
-- The search runs in a window, yet is exact. A path that leaves the window is at least as long as
-- the way from the cell to the window's edge and back to the site. A time below what that would
-- take at top speed is therefore final. Any other pair is searched again in a wider window.
create function highground_gis.walks(network integer, cell_nodes bigint[], site_nodes bigint[])
returns table (cell_node bigint, site_node bigint, walk_hours double precision)
language plpgsql as $$
declare
    limits highground_store.networks;
    margin_m double precision;
    bounds box;
    cells_done bigint [];
    sites_done bigint [];
    hours_done double precision [];
    is_first_window boolean := true;
begin
    select * into strict limits from highground_store.networks where network_id = network;
    margin_m := 2 * limits.radius_m;

    while cell_nodes is not null loop
        if margin_m > 1e8 then
            raise 'no path joins cell node % and its site, though they share a road', cell_nodes[1];
        end if;
        bounds := highground_gis.box_around(network, cell_nodes, margin_m);

        select array_agg(start_vid), array_agg(end_vid), array_agg(agg_cost)
        into cells_done, sites_done, hours_done
        from pgr_dijkstracost(
            highground_gis.edges_query(network, cell_nodes, bounds),
            highground_gis.pairs_query(cell_nodes, site_nodes)
        )
        where agg_cost * limits.top_speed_kmh * 1000 <= 2 * margin_m - limits.radius_m;
        return query select * from unnest(cells_done, sites_done, hours_done);

        select array_agg(cell), array_agg(site) into cell_nodes, site_nodes
        from (
            select * from unnest(cell_nodes, site_nodes)
            except
            select * from unnest(cells_done, sites_done)
        ) as pending (cell, site);

        -- No window is wide enough for a cell and a site that share no piece of road.
        if is_first_window and cell_nodes is not null then
            with legs as materialized (
                select * from highground_gis.edges_within(
                    network, array(select distinct unnest(cell_nodes)), bounds
                )
                where reverse_cost < 0 and (source = any(cell_nodes) or target = any(site_nodes))
            ),

            reached as materialized (
                select distinct ends.place, (
                    select piece from highground_store.network_nodes
                    where network_id = network and node_id = ends.road
                ) as piece
                from legs, lateral (values (source, target), (target, source)) as ends (place, road)
                where ends.place = any(cell_nodes || site_nodes)
            )

            select array_agg(cell), array_agg(site) into cell_nodes, site_nodes
            from (
                select * from unnest(cell_nodes, site_nodes)
                intersect
                (
                    select from_cell.place, to_site.place
                    from reached as from_cell
                    inner join reached as to_site on from_cell.piece = to_site.piece
                    union all
                    select source, target from legs
                )
            ) as pending (cell, site);
        end if;

        is_first_window := false;
        margin_m := 3 * margin_m;
    end loop;
end
$$;
