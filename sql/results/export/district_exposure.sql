-- Who lives in water in each district
select :run_id as run_id, exposed.*  -- noqa: AM04
from highground.flood_district_exposure as exposed
where
    exposed.snapshot_id = :snapshot_id
    and exposed.flood = any(:floods)
    and exists (
        select from highground.snapshot_districts as drawn
        where drawn.snapshot_id = :snapshot_id
    )
order by array_position(:floods, exposed.flood), exposed.district;
