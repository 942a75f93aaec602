-- How the plan does in each flood
select
    floods.run_id, floods.flood, maps.return_period_years, maps.weight, floods.objective,
    floods.regret, floods.pr, floods.sr, floods.er, floods.demand, floods.people_new,
    floods.people_existing, floods.people_filled, floods.people_unserved, floods.covered_pct,
    floods.people_too_deep, floods.people_leave_early, floods.*  -- noqa: AM04
from highground.run_floods as floods
inner join highground.snapshot_floods as maps on floods.flood = maps.flood
where floods.run_id = :run_id and maps.snapshot_id = :snapshot_id
order by array_position(:floods, floods.flood);
