-- The steps of a sweep's budget curve, the smallest plan first. None if it is not a curve.
select
    run_id,
    extra_cost,
    extra_people,
    is_flat
from highground.budget_curve
where sweep_id = :sweep_id
order by coalesce(budget, shelter_limit, cover_share), run_id;
