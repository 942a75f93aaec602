-- The refresh that last wrote to the study's working tables.
select
    refreshes.started_at,
    refreshes.outcome,
    refreshes.run_id,
    studies.run_id as latest_run_id
from highground.refreshes
left join highground.studies on refreshes.study = studies.study
where
    refreshes.study = :study
    and (refreshes.stage = 'measure' or refreshes.seconds ?| array['measure', 'verify'])
order by refreshes.refresh_id desc
limit 1;
