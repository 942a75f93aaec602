-- Keep one flood's walking network, for this run's times and for later plans' routes.

with network as (
    insert into highground_store.networks (
        study, fingerprint, map_id, srid, radius_m, cell_link_m, top_speed_kmh
    )
    select
        :study as study,
        :fingerprint as fingerprint,
        floods.walking_map_id,
        settings.srid,
        -- A walk may start away from the centre of its cell.
        settings.radius_m + settings.cell_m as radius_m,
        case settings.routes when 'paper' then settings.cell_link_m end as cell_link_m,
        settings.dry_speed_kmh
    from floods
    cross join settings
    where floods.flood = :flood
    returning network_id
),

pieces as (
    select
        node,
        component
    from pgr_connectedcomponents(format(
        'select edge_id as id, source, target, 1 as cost from int_edges '
        || 'where two_way and flood = %L and leave_early = %L',
        cast(:flood as text), cast(:leave_early as boolean)
    ))
),

stored_nodes as (
    insert into highground_store.network_nodes
    select
        network.network_id,
        nodes.node_id,
        nodes.cell_id,
        nodes.kind,
        nodes.site_id,
        st_x(nodes.geom) as x,
        st_y(nodes.geom) as y,
        nodes.speed_kmh,
        case
            when nodes.cell_id is null and nodes.site_id is null
                then coalesce(pieces.component, nodes.node_id)
        end as piece,
        nodes.clear_m
    from network
    cross join int_nodes as nodes
    left join pieces on nodes.node_id = pieces.node
    where nodes.flood = :flood
),

stored_edges as (
    insert into highground_store.network_edges
    select
        network.network_id,
        edges.edge_id,
        edges.source,
        edges.target,
        edges.hours,
        edges.two_way,
        edges.bridge,
        cells.node_id is not null as from_cell,
        st_x(coalesce(sites.geom, st_startpoint(edges.geom))) as x,
        st_y(coalesce(sites.geom, st_startpoint(edges.geom))) as y,
        edges.geom
    from network
    cross join int_edges as edges
    left join int_places as cells on edges.source = cells.node_id
    left join int_places as sites on edges.target = sites.node_id
    where
        edges.flood = :flood
        and edges.leave_early = :leave_early
        and exists (select 1 from wanted)
        and (cells.node_id is null or cells.node_id in (select wanted.cell_node from wanted))
)

select network_id from network;
