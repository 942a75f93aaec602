create or replace view highground.dashboard_floods as
select
    studies.study,
    floods.flood,
    studies.run_id,
    studies.snapshot_id,
    floods.flood = snapshots.design_flood as is_design_flood
from highground.studies
inner join highground.snapshots on studies.snapshot_id = snapshots.snapshot_id
inner join highground.snapshot_floods as floods on studies.snapshot_id = floods.snapshot_id;

comment on view highground.dashboard_floods is
'For a dashboard''s filters: one row for each study and flood of its latest plan.';
comment on column highground.dashboard_floods.is_design_flood is
'True for the rarest flood, which the report''s headline figures describe.';
