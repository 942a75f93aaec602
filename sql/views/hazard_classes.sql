create or replace view highground.hazard_classes as
select
    studies.study,
    classes.hazard_class,
    classes.cells,
    classes.people,
    classes.demand
from highground.studies
inner join highground.snapshots on studies.snapshot_id = snapshots.snapshot_id
inner join highground.snapshot_hazard_classes as classes
    on snapshots.snapshot_id = classes.snapshot_id and snapshots.design_flood = classes.flood;

comment on view highground.hazard_classes is
'One row for each hazard class, with its people, in the latest snapshot of each study.';
