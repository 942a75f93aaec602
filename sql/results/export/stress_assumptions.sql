-- Which assumption matters most
select tested.*  -- noqa: AM04
from highground.stress_assumptions as tested
where
    tested.stress_id = (
        select max(stresses.stress_id) from highground.stresses
        where stresses.run_id = :run_id
    )
order by tested.share_of_spread desc, tested.assumption asc;
