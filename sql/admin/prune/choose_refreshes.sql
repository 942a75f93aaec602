-- The refreshes that are neither among the newest :keep nor younger than :days days. Those that
-- made a plan stay as long as it does, and :runs are the plans that go. So does whatever
-- latest_refreshes and latest_data_tests show of a published study.
with ranked as (
    select *, row_number() over (order by refresh_id desc) as age
    from highground_store.refreshes
    where study = :study
),

needed as (
    select refresh_id from ranked
    where outcome = 'published' and run_id is not null and run_id <> all(cast(:runs as integer[]))
    union
    select unnest(array[latest.refresh_id, latest.last_good_refresh_id]) as refresh_id
    from highground.latest_refreshes as latest
    inner join highground.studies on latest.study = studies.study
    union
    select tests.refresh_id from highground.latest_data_tests as tests
    inner join highground.studies on tests.study = studies.study
    where tests.study = :study
)

select
    'refresh' as kind,
    ranked.refresh_id as id,
    ranked.started_at as created_at
from ranked
left join needed on ranked.refresh_id = needed.refresh_id
where
    needed.refresh_id is null
    and ranked.age > :keep
    and ranked.started_at <= now() - make_interval(days => :days)
order by ranked.refresh_id;
