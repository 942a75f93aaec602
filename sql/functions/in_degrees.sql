-- A shape in longitude and latitude. One that crosses the 180th meridian goes on past 180, because
-- with a jump to -180 it would be drawn round the whole Earth.
create function highground_gis.in_degrees(shape geometry)
returns geometry language sql stable as $$
    select case
        when st_xmax(moved) - st_xmin(moved) > 180 then st_shiftlongitude(moved) else moved
    end
    from st_transform(shape, 4326) as moved
$$;
