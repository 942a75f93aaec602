-- Who arrives at each shelter if people choose, and what happens if it fails
select tested.*, st_x(tested.geom) as lon, st_y(tested.geom) as lat  -- noqa: AM04
from highground.stress_shelters as tested
where
    tested.stress_id = (
        select max(stresses.stress_id) from highground.stresses
        where stresses.run_id = :run_id
    )
    and tested.flood = any(:floods)
order by array_position(:floods, tested.flood), tested.kind, tested.site_id;
