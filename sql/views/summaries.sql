create or replace view highground.summaries as
select
    studies.study,
    figures.subject,
    figures.measure,
    figures.observations,
    figures.mean,
    figures.std_dev,
    figures.minimum,
    figures.maximum
from highground.studies
inner join highground.snapshots on studies.snapshot_id = snapshots.snapshot_id
inner join highground.snapshot_summaries as figures
    on snapshots.snapshot_id = figures.snapshot_id and snapshots.design_flood = figures.flood;

comment on view highground.summaries is
'Tables 1 to 3 of the paper, for the latest snapshot of each study.';
