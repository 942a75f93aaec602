-- Who loses their place if a shelter fails
select tested.*  -- noqa: AM04
from highground.stress_failures as tested
where
    tested.stress_id = (
        select max(stresses.stress_id) from highground.stresses
        where stresses.run_id = :run_id
    )
    and tested.flood = any(:floods)
order by array_position(:floods, tested.flood), tested.kind, tested.site_id, tested.cell_id;
