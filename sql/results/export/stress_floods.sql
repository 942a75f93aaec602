-- If people choose a shelter for themselves, in each flood
select tested.*  -- noqa: AM04
from highground.stress_floods as tested
where
    tested.stress_id = (
        select max(stresses.stress_id) from highground.stresses
        where stresses.run_id = :run_id
    )
order by array_position(:floods, tested.flood);
