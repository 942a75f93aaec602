-- How an edge of water looks from the origin: each degree from the east that it covers, and its
-- least distance within that degree. The water is on the edge's right. An edge that faces away
-- from the origin is hidden by a nearer one, and gives no rows.
create function highground_gis.edge_by_degree(
    x0 double precision, y0 double precision, x1 double precision, y1 double precision
)
returns table (degree integer, distance_m double precision)
language sql immutable as $$
    select
        (degree + 360) % 360,
        -- The distance to a line grows with the angle from the direction that is square to it.
        square_m / greatest(
            cosd(greatest(degree, starts, least(degree + 1, ends, square)) - square), 1e-9
        )
    from (
        select *, generate_series(floor(starts)::integer, floor(ends)::integer) as degree
        from (
            select
                starts,
                starts + atan2d(turn, x0 * x1 + y0 * y1) as ends,
                starts + atan2d(-x0 * (x1 - x0) - y0 * (y1 - y0), turn) as square,
                turn / sqrt((x1 - x0) ^ 2 + (y1 - y0) ^ 2) as square_m
            from (
                select atan2d(y0, x0) as starts, x0 * y1 - y0 * x1 as turn
                where x0 * y1 > y0 * x1
                offset 0
            ) as facing
            offset 0
        ) as angles
    ) as wedges
$$;
