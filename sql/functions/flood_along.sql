-- Sample a flood map along lines, pixel by pixel.

-- Every unit square that a segment touches, and the shares of the segment's length at which it
-- enters and leaves.
create function highground_gis.squares_crossed(
    x0 double precision, y0 double precision, x1 double precision, y1 double precision
)
returns table (i integer, j integer, enters double precision, leaves double precision)
language sql immutable as $$
    select
        i,
        j,
        case when y0 = y1 then strip.enters else
            greatest(strip.enters, least((j - y0) / (y1 - y0), (j + 1 - y0) / (y1 - y0)))
        end,
        case when y0 = y1 then strip.leaves else
            least(strip.leaves, greatest((j - y0) / (y1 - y0), (j + 1 - y0) / (y1 - y0)))
        end
    -- Series in a select list stream. In a from clause, each would first be stored.
    from (
        select
            *,
            generate_series(
                floor(y0 + least(enters * (y1 - y0), leaves * (y1 - y0)))::integer,
                floor(y0 + greatest(enters * (y1 - y0), leaves * (y1 - y0)))::integer
            ) as j
        from (
            select
                i,
                case when x0 = x1 then 0 else
                    greatest(0, least((i - x0) / (x1 - x0), (i + 1 - x0) / (x1 - x0)))
                end as enters,
                case when x0 = x1 then 1 else
                    least(1, greatest((i - x0) / (x1 - x0), (i + 1 - x0) / (x1 - x0)))
                end as leaves
            from (
                select generate_series(
                    floor(least(x0, x1))::integer, floor(greatest(x0, x1))::integer
                ) as i
            ) as columns
            offset 0
        ) as strips
    ) as strip
$$;

-- Whether any pixel is wet in the rectangle around a segment. It is a little wider, for rounding.
create function highground_gis.has_water(
    depths double precision[],
    x0 double precision, y0 double precision, x1 double precision, y1 double precision
)
returns boolean language sql immutable as $$
    select 0 < any(depths
        [floor(least(y0, y1) + 0.999)::integer : floor(greatest(y0, y1) + 1.001)::integer]
        [floor(least(x0, x1) + 0.999)::integer : floor(greatest(x0, x1) + 1.001)::integer]
    )
$$;

-- One row for each wet pixel that each line touches. `line` is the line's place in `lines`.
create function highground_gis.flood_along(map integer, lines geometry[])
returns table (
    line bigint,
    length_m double precision,
    depth_m double precision,
    deepest_m double precision,
    is_permanent boolean
)
language sql stable strict as $$
    -- Cut the lines at tile edges first, so that each tile is unpacked once, and dry ones never.
    -- y is negated throughout, to count rows from the north as rasters do.
    with grid as materialized (
        select cell_m, pixel_m, round(cell_m / pixel_m) as side
        from highground_store.flood_maps
        where map_id = map
    ),

    segments as materialized (
        select
            line,
            side,
            starts[0] / cell_m as x0,
            -starts[1] / cell_m as y0,
            ends[0] / cell_m as x1,
            -ends[1] / cell_m as y1
        from grid, (
            select line, st_startpoint(geom)::point as starts, st_endpoint(geom)::point as ends
            from (
                select line, (st_dumpsegments(geom)).geom
                from unnest(lines) with ordinality as given (geom, line)
            ) as dumped
            offset 0
        ) as points
    ),

    by_tile as materialized (
        select
            i,
            j,
            array_agg(segments.line) as line,
            array_agg((x0 + enters * (x1 - x0) - i) * side) as x0,
            array_agg((y0 + enters * (y1 - y0) - j) * side) as y0,
            array_agg((x0 + leaves * (x1 - x0) - i) * side) as x1,
            array_agg((y0 + leaves * (y1 - y0) - j) * side) as y1
        from segments, highground_gis.squares_crossed(x0, y0, x1, y1)
        group by i, j
    ),

    -- A part is followed pixel by pixel only if the rectangle of pixels around it has water.
    parts as (
        select part.*, tile.*, (select pixel_m from grid)
        from by_tile,
            lateral (
                select
                    st_dumpvalues(depth, 1, false) as depths,
                    st_dumpvalues(deepest, 1, false) as deepests,
                    st_dumpvalues(permanent, 1, false) as permanents
                from highground_store.flood_tiles
                where map_id = map and grid_column = by_tile.i and grid_row = -by_tile.j - 1
                offset 0
            ) as tile,
            lateral (
                select * from unnest(by_tile.line, by_tile.x0, by_tile.y0, by_tile.x1, by_tile.y1)
                    as part (line, x0, y0, x1, y1)
                where highground_gis.has_water(depths, x0, y0, x1, y1)
                    or highground_gis.has_water(deepests, x0, y0, x1, y1)
                offset 0
            ) as part
        offset 0
    )

    select
        line,
        greatest(leaves - enters, 0) * pixel_m * (point(x0, y0) <-> point(x1, y1)),
        depths[j + 1][i + 1],
        greatest(depths[j + 1][i + 1], deepests[j + 1][i + 1]),
        coalesce(permanents[j + 1][i + 1] > 0, false)
    from parts, highground_gis.squares_crossed(x0, y0, x1, y1)
    where depths[j + 1][i + 1] > 0 or deepests[j + 1][i + 1] > 0
$$;

-- Depths are stored as 32-bit floats, where 1.2 is 1.20000005. That is not above a limit of 1.2.
create function highground_gis.is_deeper(depth_m double precision, limit_m double precision)
returns boolean language sql immutable as $$
    select depth_m > limit_m * (1 + 1e-7)
$$;

-- The least whole number of decimetres that a depth is not deeper than, in the same sense.
create function highground_gis.decimetres_up(depth_m double precision)
returns double precision language sql immutable as $$
    select ceil(depth_m / (1 + 1e-7) * 10)
$$;
