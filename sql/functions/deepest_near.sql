-- The deepest flood water within some distance of a place. 0 if there is none.
create function highground_gis.deepest_near(
    map integer, cell_m double precision, place geometry, within_m double precision
)
returns double precision language sql stable as $$
    select coalesce(max((st_summarystats(st_clip(tiles.depth, around))).max), 0)
    from highground_store.flood_tiles as tiles, st_buffer(place, within_m) as around
    where tiles.map_id = map
        and tiles.grid_column between floor(st_xmin(around) / cell_m)::integer
            and floor(st_xmax(around) / cell_m)::integer
        and tiles.grid_row between floor(st_ymin(around) / cell_m)::integer
            and floor(st_ymax(around) / cell_m)::integer
        and st_intersects(st_envelope(tiles.depth), around)
$$;
