create or replace view highground.refresh_stages as
select
    refreshes.refresh_id,
    refreshes.study,
    refreshes.started_at,
    array_position(
        array['load', 'measure', 'route', 'cover', 'risk', 'plan', 'verify', 'publish'], stages.key
    ) as position,
    stages.key as stage,
    stages.value::double precision as seconds
from highground_store.refreshes
cross join jsonb_each_text(refreshes.seconds) as stages;

comment on view highground.refresh_stages is
'One row for each refresh and stage that it did, or failed in.';
comment on column highground.refresh_stages.position is 'The place of the stage, from 1 to 8.';
comment on column highground.refresh_stages.stage is '{{ doc("stage") }}';
comment on column highground.refresh_stages.seconds is 'How long the stage took.';
