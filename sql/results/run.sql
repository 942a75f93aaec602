select runs.*, stored.messages  -- noqa: AM04
from highground.runs
inner join highground.report_messages as stored on runs.run_id = stored.run_id
where runs.run_id = :run_id;
