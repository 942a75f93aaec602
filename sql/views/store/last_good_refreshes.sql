create or replace view highground_store.last_good_refreshes as
select
    studies.study,
    good.refresh_id,
    good.finished_at,
    good.fingerprint,
    good.run_id
from highground.studies
cross join lateral (
    select * from highground_store.refreshes
    where refreshes.study = studies.study and refreshes.outcome in ('published', 'unchanged')
    order by refreshes.refresh_id desc
    limit 1
) as good;

comment on view highground_store.last_good_refreshes is
'One row for each study: its last refresh that ended well.';
