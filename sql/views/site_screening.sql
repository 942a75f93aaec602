create or replace view highground.site_screening as
select
    sites.fid,
    studies.study,
    sites.site_id,
    sites.name,
    sites.has_road_access,
    figures.existing_nearby,
    figures.people_in_range,
    figures.people_flooded_in_range,
    sites.geom
from highground.studies
inner join highground.snapshots on studies.snapshot_id = snapshots.snapshot_id
inner join highground.snapshot_screening as figures
    on snapshots.snapshot_id = figures.snapshot_id and snapshots.design_flood = figures.flood
inner join highground.snapshot_sites as sites
    on
        (figures.snapshot_id, figures.flood, 'candidate', figures.site_id)
        = (sites.snapshot_id, sites.flood, sites.kind, sites.site_id);

comment on view highground.site_screening is
'The screening figures of the paper''s section 6.4, by candidate, in the latest snapshot of each '
'study.';
