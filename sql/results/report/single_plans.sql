-- The plans of a snapshot that were asked for one at a time, the latest first.
select run_id
from highground.runs
where snapshot_id = :snapshot_id and made_by in ('run', 'solve')
order by run_id desc;
