-- The latest comparison that sets a run beside a plan with some label.
select max(own.comparison_id) as comparison_id
from highground_store.comparison_runs as own
inner join highground_store.comparison_runs as other on own.comparison_id = other.comparison_id
where own.run_id = :run_id and other.label = :label;
