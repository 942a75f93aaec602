-- The point nearest to `people` where a building can stand on a plot of fit ground. No row if
-- there is none. It stays beside a road, which is the best sign that there is land.
--
-- ground:   where to look for the plot           allowed: where the building's centre may be
-- unfit:    water and unknown ground             taken:   sites that the study has already
-- corner_m: from the building's centre to its corner
-- margin_m: from the plot to the unfit ground, at least
create function highground_gis.best_plot(
    ground geometry,
    unfit geometry[],
    allowed geometry[],
    roads geometry[],
    taken geometry[],
    people geometry,
    plot_m2 double precision,
    corner_m double precision,
    margin_m double precision,
    road_within_m double precision
)
returns setof geometry language plpgsql immutable rows 1 as $$
declare
    -- Buffers take most of the time, and far less for lines that are simplified by this much.
    slack_m constant double precision := road_within_m / 50;
    rough_m constant double precision := floor(margin_m / 20);
    strip_m constant double precision := least(corner_m + slack_m, road_within_m / 2);
    farthest_m constant double precision := road_within_m - strip_m - slack_m;
    fit geometry;
    strip geometry;
    free geometry;
    room geometry;
    from_road_m double precision;
    spot geometry;
begin
    if cardinality(allowed) = 0 or cardinality(roads) = 0 or st_dimension(ground) < 2 then
        return;
    end if;
    fit := coalesce(st_difference(ground, st_union(unfit)), ground);
    if st_area(fit) < plot_m2 then
        return;
    end if;
    strip := st_buffer(
        st_simplify(st_linemerge(st_collect(roads)), slack_m, true), strip_m, 'quad_segs=2'
    );
    free := st_difference(st_buffer(st_collect(allowed), 0), strip);
    free := coalesce(st_difference(free, st_buffer(st_collect(taken), 50, 'quad_segs=2')), free);

    -- A plot is a piece of fit ground that is wide enough everywhere, and large enough in all.
    select st_intersection(st_collect(pieces.geom), free) into room
    from
        st_simplifypreservetopology(fit, rough_m) as plain,
        st_dump(st_buffer(plain, -(corner_m + margin_m + rough_m), 'join=mitre')) as pieces
    where st_area(st_buffer(pieces.geom, corner_m, 'join=mitre')) >= plot_m2 * (1 - 1e-6);
    if st_dwithin(room, strip, farthest_m) is not true then
        return;
    end if;

    foreach from_road_m in array array[least(25, farthest_m), farthest_m] loop
        spot := st_intersection(room, st_buffer(strip, from_road_m, 'quad_segs=2'));
        -- A step inside every limit, so that no rounding puts the site beyond one.
        spot := st_closestpoint(st_buffer(spot, -0.5, 'join=mitre'), people);
        if st_covers(fit, st_buffer(spot, corner_m + margin_m)) then
            return next st_snaptogrid(spot, 0.1);
            return;
        end if;
    end loop;
end
$$;
