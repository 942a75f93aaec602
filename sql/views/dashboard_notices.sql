create or replace view highground.dashboard_notices as
select
    studies.study,
    studies.run_id,
    array_position(array['danger', 'accepted doubt', 'warning'], notices.kind) as urgency,
    notices.kind,
    notices.code,
    notices.people,
    notices.message
from highground.studies
cross join
    lateral (
        select * from highground.notices
        where notices.run_id = studies.run_id offset 0
    ) as notices
where notices.kind in ('danger', 'accepted doubt', 'warning');

comment on view highground.dashboard_notices is
'For a dashboard: one row for each danger, accepted doubt and warning of a study''s latest plan.';
comment on column highground.dashboard_notices.urgency is
'1 for a danger, 2 for an accepted doubt and 3 for a warning.';
