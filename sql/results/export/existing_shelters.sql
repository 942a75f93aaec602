-- Whether each existing shelter stays usable, and who depends on it
select
    :run_id as run_id,
    site_id, name, district, state, capacity, usable_places, places_lost, flood_depth_m, floor_m,
    people_displaced, need, need_with_no_shelter,
    st_x(geom) as lon,
    st_y(geom) as lat,
    flood,
    geom
from highground.flood_existing_shelters
where snapshot_id = :snapshot_id and flood = any(:floods)
order by array_position(:floods, flood), places_lost desc, name asc, site_id asc;
