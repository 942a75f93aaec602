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
    is_paper boolean;
    attempt integer := 1;
begin
    select * into strict limits from highground_store.networks where network_id = network;
    is_paper := limits.cell_link_m is not null;
    -- The paper's walks are almost straight. Safe routes go round the water.
    margin_m := limits.radius_m * case when is_paper then 1.25 else 2 end;

    loop
        -- No window is wide enough for a pair with no path. To find those pairs, the paper's links
        -- must be made once more, so there it is done only for what the first search left.
        if attempt = (case when is_paper then 2 else 1 end) then
            select * into cell_nodes, site_nodes
            from highground_gis.pairs_with_paths(network, cell_nodes, site_nodes);
        end if;
        exit when cell_nodes is null;
        if margin_m > 1e8 then
            raise 'no path joins cell node % and its site, though they share a road', cell_nodes[1];
        end if;

        bounds := highground_gis.box_around(network, cell_nodes, margin_m);
        select array_agg(timed.cell_node), array_agg(timed.site_node), array_agg(timed.walk_hours)
        into cells_done, sites_done, hours_done
        from highground_gis.walks_within(limits, cell_nodes, site_nodes, bounds) as timed,
            lateral (select timed.walk_hours * limits.top_speed_kmh * 1000) as at_most (length_m)
        where case
            -- Every pair has this much room, so most need no look-up.
            when length_m <= 2 * margin_m - limits.radius_m then true
            else length_m <= highground_gis.room_m(network, timed.cell_node, bounds)
                + highground_gis.room_m(network, timed.site_node, bounds)
        end;
        return query select * from unnest(cells_done, sites_done, hours_done);
        exit when cardinality(cells_done) = cardinality(cell_nodes);

        select array_agg(cell), array_agg(site) into cell_nodes, site_nodes
        from (
            select * from unnest(cell_nodes, site_nodes)
            except
            select * from unnest(cells_done, sites_done)
        ) as pending (cell, site);
        attempt := attempt + 1;
        margin_m := 3 * margin_m;
    end loop;
end
$$;
