-- The plans of the latest comparison that holds this run, or else any run of its snapshot.
select
    comparison_id,
    coalesce(judged_run_id, run_id) as run_id
from highground.comparison_plans
where
    comparison_id = (
        select members.comparison_id
        from highground.comparison_plans as members
        inner join highground.runs on members.run_id = runs.run_id
        where runs.snapshot_id = :snapshot_id
        order by runs.run_id = :run_id desc, members.comparison_id desc
        limit 1
    )
order by position;
