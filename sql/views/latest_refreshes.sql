create or replace view highground.latest_refreshes as
select
    latest.study,
    latest.refresh_id,
    latest.started_at,
    latest.outcome,
    latest.cause,
    latest.stage,
    good.refresh_id as last_good_refresh_id,
    good.finished_at as last_good_at,
    extract(epoch from now() - good.finished_at)::double precision / 3600 as hours_since_good
from highground.refreshes as latest
left join highground_store.last_good_refreshes as good on latest.study = good.study
where latest.refresh_id in (
    select max(each_one.refresh_id) from highground_store.refreshes as each_one
    group by each_one.study
);

comment on view highground.latest_refreshes is
'One row for each study: how its latest refresh went, and when one last ended well.';
comment on column highground.latest_refreshes.last_good_refresh_id is
'The last refresh that published, or found nothing changed. Null if none has.';
comment on column highground.latest_refreshes.last_good_at is 'When that refresh ended.';
comment on column highground.latest_refreshes.hours_since_good is 'How many hours ago that was.';
