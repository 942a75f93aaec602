-- The grid cells under a point or polygon, with the polygon's area in each (null for a point).
-- A large polygon may give several rows for one cell.
create function highground_gis.cells_under(shape geometry, cell_m double precision)
returns table (grid_column integer, grid_row integer, area_m2 double precision)
language sql immutable as $$
    select floor(st_x(shape) / cell_m)::integer, floor(st_y(shape) / cell_m)::integer, null::float8
    where st_dimension(shape) = 0
    union all
    select
        i,
        j,
        st_area(case
            -- Raster pixels come by the million, and are simple enough for the quick clipper.
            when st_npoints(part) <= 5 then st_clipbybox2d(part, square)
            else st_intersection(part, square)
        end)
    from st_subdivide(shape, 64) as part,
        generate_series(
            floor(st_xmin(part) / cell_m)::integer, ceil(st_xmax(part) / cell_m)::integer - 1
        ) as i,
        generate_series(
            floor(st_ymin(part) / cell_m)::integer, ceil(st_ymax(part) / cell_m)::integer - 1
        ) as j,
        lateral (
            select st_makeenvelope(
                i * cell_m, j * cell_m, (i + 1) * cell_m, (j + 1) * cell_m, st_srid(part)
            ) as square
        ) as squares
    where st_dimension(shape) = 2
$$;
