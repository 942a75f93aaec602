-- What a later plan needs of a study's files: flood tiles, walking networks and routes.
-- Private. Geometry is in the study's CRS unless its type says otherwise.

create table highground_store.flood_maps (
    map_id integer generated always as identity primary key,
    study text not null,
    fingerprint text not null,
    cell_m double precision not null,
    pixel_m double precision not null,
    -- Dry tiles are not stored, so only the extent tells dry from off the map.
    extent geometry not null
);

-- One tile for each grid cell that holds water. Dry pixels are nodata.
create table highground_store.flood_tiles (
    map_id integer not null references highground_store.flood_maps on delete cascade,
    grid_column integer not null,
    grid_row integer not null,
    depth raster not null,
    -- The deepest source pixel that each pixel touches, where that differs from depth.
    deepest raster,
    permanent raster,
    primary key (map_id, grid_column, grid_row)
);

-- The default compression would take longer than all the rest of loading a flood.
do $$
begin
    alter table highground_store.flood_tiles
        alter depth set compression lz4,
        alter deepest set compression lz4,
        alter permanent set compression lz4;
exception when feature_not_supported then
    null;
end
$$;

create table highground_store.networks (
    network_id integer generated always as identity primary key,
    study text not null,
    fingerprint text not null,
    map_id integer not null references highground_store.flood_maps,
    srid integer not null,
    radius_m double precision not null,
    -- How far the paper's straight links reach. Null in a network of safe routes.
    cell_link_m double precision,
    top_speed_kmh double precision not null,
    is_routed boolean not null default false
);

-- Road nodes, cells and sites.
create table highground_store.network_nodes (
    network_id integer not null,
    node_id bigint not null,
    cell_id integer,
    kind text,
    site_id text,
    x double precision not null,
    y double precision not null,
    speed_kmh double precision,
    -- Road nodes of one piece can reach each other. Null for cells and sites.
    piece bigint,
    primary key (network_id, node_id)
);
create index on highground_store.network_nodes (network_id, x, y) where piece is not null;
create index on highground_store.network_nodes (network_id, cell_id) where cell_id is not null;
create index on highground_store.network_nodes (network_id, site_id) where site_id is not null;

create table highground_store.network_edges (
    network_id integer not null,
    edge_id bigint not null,
    source bigint not null,
    target bigint not null,
    hours double precision not null,
    two_way boolean not null,
    bridge boolean not null,
    from_cell boolean not null,
    -- One end: the cell or site, if the edge has one.
    x double precision not null,
    y double precision not null,
    geom geometry not null,
    primary key (network_id, edge_id)
);
create index on highground_store.network_edges (network_id, x, y);

create table highground_store.network_walks (
    network_id integer not null,
    cell_node bigint not null,
    site_node bigint not null,
    walk_hours double precision not null
);
create index on highground_store.network_walks (network_id, cell_node);

-- Traced when a plan first uses them, and shared by later plans.
create table highground_store.routes (
    route_id bigint generated always as identity primary key,
    network_id integer not null references highground_store.networks on delete cascade,
    cell_id integer not null,
    kind text not null,
    site_id text not null,
    walk_hours double precision not null,
    length_m double precision not null,
    max_depth_m double precision not null,
    in_water_m double precision not null,
    crosses_permanent_water boolean not null,
    geom geometry (linestring, 4326) not null,
    unique (network_id, cell_id, kind, site_id)
);

-- Stands in for foreign keys, which would be checked row by row on millions of rows.
create function highground_store.delete_network_rows() returns trigger language plpgsql as $$
begin
    delete from highground_store.network_nodes where network_id = old.network_id;
    delete from highground_store.network_edges where network_id = old.network_id;
    delete from highground_store.network_walks where network_id = old.network_id;
    return null;
end
$$;

create trigger delete_rows after delete on highground_store.networks
for each row execute function highground_store.delete_network_rows();

-- Comment a published relation and all its columns. A name means one thing everywhere, so a
-- column that `meanings` leaves out takes the comment of the first column of that name.
create procedure highground_store.describe(relation regclass, purpose text, meanings json)
language plpgsql as $$
declare
    field record;
begin
    execute format(
        'comment on %s %s is %L',
        (select case relkind when 'v' then 'view' else 'table' end from pg_class
         where oid = relation),
        relation, purpose
    );
    for field in
        select own.attname, coalesce(meanings ->> own.attname, (
            select col_description(other.attrelid, other.attnum)
            from pg_attribute as other
            inner join pg_class on other.attrelid = pg_class.oid
            where pg_class.relnamespace = 'highground'::regnamespace
                and other.attname = own.attname
                and col_description(other.attrelid, other.attnum) is not null
            order by other.attrelid <> relation, other.attrelid
            limit 1
        )) as meaning
        from pg_attribute as own
        where own.attrelid = relation and own.attnum > 0 and not own.attisdropped
    loop
        if field.meaning is null then
            raise 'column % of % is not described', field.attname, relation;
        end if;
        execute format('comment on column %s.%I is %L', relation, field.attname, field.meaning);
    end loop;
end
$$;
