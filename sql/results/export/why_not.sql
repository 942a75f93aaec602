-- What it would cost to build at a given site
select
    asked.run_id, asked.site_id, asked.name, asked.forced_run_id, asked.objective_lost,
    asked.extra_cost, asked.displaces, asked.impossible, asked.displaced_kinds
from highground.why_not as asked
inner join highground.runs on asked.run_id = runs.run_id
where runs.snapshot_id = :snapshot_id
order by asked.why_not_id;
