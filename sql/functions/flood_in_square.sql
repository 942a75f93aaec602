-- Zonal statistics of a small square: the mean depth of its wet part, and its wet share.
-- Pixels weigh by their area inside it. ST_Clip would keep pixel centres only, and so would miss
-- a footprint smaller than a pixel.
create function highground_gis.flood_in_square(
    map integer,
    cell_m double precision,
    pixel_m double precision,
    x double precision,
    y double precision,
    side_m double precision
)
returns table (flood_depth_m double precision, flooded_share double precision)
language sql stable as $$
    select
        coalesce(sum(depth_m * area_m2) / sum(area_m2), 0),
        least(coalesce(sum(area_m2), 0) / side_m ^ 2, 1)
    from (
        select
            (least(x + side_m / 2, (i + 1) * pixel_m) - greatest(x - side_m / 2, i * pixel_m))
            * (least(y + side_m / 2, (j + 1) * pixel_m) - greatest(y - side_m / 2, j * pixel_m))
                as area_m2,
            (
                select st_value(
                    depth,
                    (i + 1 - grid_column * round(cell_m / pixel_m))::integer,
                    ((grid_row + 1) * round(cell_m / pixel_m) - j)::integer
                )
                from highground_store.flood_tiles
                where map_id = map
                    and grid_column = floor((i + 0.5) * pixel_m / cell_m)::integer
                    and grid_row = floor((j + 0.5) * pixel_m / cell_m)::integer
            ) as depth_m
        from
            generate_series(
                floor((x - side_m / 2) / pixel_m)::integer,
                ceil((x + side_m / 2) / pixel_m)::integer - 1
            ) as i,
            generate_series(
                floor((y - side_m / 2) / pixel_m)::integer,
                ceil((y + side_m / 2) / pixel_m)::integer - 1
            ) as j
        offset 0
    ) as pixels
    where depth_m is not null and area_m2 > 0
$$;
