select stresses.*, counted.*  -- noqa: AM04
from highground.stresses
inner join highground.runs on stresses.run_id = runs.run_id
cross join
    lateral (
        select
            count(*) filter (where draws.shelters_drowned > 0) as draws_drowning,
            count(*) filter (where draws.shelters_built < runs.shelters + runs.upgrades)
                as draws_short
        from highground.stress_draws as draws
        where draws.stress_id = stresses.stress_id
    ) as counted
where stresses.run_id = :run_id
order by stresses.stress_id desc
limit 1;
