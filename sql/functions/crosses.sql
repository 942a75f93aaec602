-- The areas of some `kinds` that a line passes through. The line may start or end on the edge.
create function highground_gis.obstacles_on(map integer, kinds text[], line geometry)
returns setof geometry language sql stable as $$
    select geom from highground_store.map_areas
    where map_id + 0 = map  -- so that only the index of places is read, and not the whole map's
        and kind = any(kinds)
        and stops_walks
        and geom && line
        -- In a case, so that the line is cut only where an obstacle is near.
        and case
            when st_length(line) > 0
                then st_intersects(geom, st_linesubstring(line, 1e-6, 1 - 1e-6))
        end
$$;

-- For a few lines. For many, `exists` over obstacles_on is several times quicker: it is inlined.
create function highground_gis.crosses(map integer, kinds text[], line geometry)
returns boolean language sql stable as $$
    select exists (select from highground_gis.obstacles_on(map, kinds, line))
$$;
