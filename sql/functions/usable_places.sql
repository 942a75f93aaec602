-- Water above its floor leaves a shelter no places. Dry ground stays dry, even for a floor below 0,
-- which is how a stress test raises the water.
create function highground_gis.usable_places(
    places integer, depth_m double precision, floor_m double precision
)
returns integer language sql immutable as $$
    select case
        when depth_m > 0 and highground_gis.is_deeper(depth_m, floor_m) then 0
        else places
    end
$$;

-- The places of an existing shelter that the water takes, and that a higher floor wins back.
create function highground_gis.places_won_back(
    places integer,
    depth_m double precision,
    old_floor_m double precision,
    new_floor_m double precision
)
returns integer language sql immutable as $$
    select highground_gis.usable_places(
        places - highground_gis.usable_places(places, depth_m, old_floor_m), depth_m, new_floor_m
    )
$$;
