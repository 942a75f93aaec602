-- The plan in each draw of the evidence
select tested.*  -- noqa: AM04
from highground.stress_draws as tested
where
    tested.stress_id = (
        select max(stresses.stress_id) from highground.stresses
        where stresses.run_id = :run_id
    )
order by tested.draw;
