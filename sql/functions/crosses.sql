-- Whether a line passes through a map's permanent water or unknown ground, as `kinds` says.
-- It may start or end on the edge.
create function highground_gis.crosses(map integer, kinds text[], line geometry)
returns boolean language sql stable as $$
    select st_length(line) > 0 and exists (
        select from highground_store.map_areas
        where map_id = map
            and kind = any(kinds)
            and stops_walks
            and st_intersects(geom, (select st_linesubstring(line, 1e-6, 1 - 1e-6)))
    )
$$;
