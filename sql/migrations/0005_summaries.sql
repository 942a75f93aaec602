-- The paper's descriptive tables, kept with each snapshot.

create table highground.snapshot_summaries (
    snapshot_id integer not null references highground.snapshots on delete cascade,
    flood text not null,
    subject text not null,
    measure text not null,
    observations integer not null,
    mean double precision not null,
    std_dev double precision,
    minimum double precision not null,
    maximum double precision not null,
    primary key (snapshot_id, flood, subject, measure)
);
call highground_store.describe(
    'highground.snapshot_summaries',
    'Tables 1 to 3 of the paper: one row for each snapshot, flood, subject and measure.', '{
    "snapshot_id": "The snapshot of risks.",
    "subject": "cells, candidate sites, existing sites, candidate pairs or existing pairs.",
    "measure": "The column that is summarised.",
    "observations": "How many values there are.",
    "mean": "Their mean.",
    "std_dev": "Their sample standard deviation.",
    "minimum": "The least of them.",
    "maximum": "The greatest of them."
}'
);

create table highground.snapshot_hazard_classes (
    snapshot_id integer not null references highground.snapshots on delete cascade,
    flood text not null,
    hazard_class text not null,
    cells integer not null,
    people double precision not null,
    demand double precision not null,
    primary key (snapshot_id, flood, hazard_class)
);
call highground_store.describe(
    'highground.snapshot_hazard_classes',
    'One row for each snapshot, flood and hazard class.', '{"cells": "Inhabited cells."}'
);

create table highground.snapshot_screening (
    snapshot_id integer not null references highground.snapshots on delete cascade,
    flood text not null,
    site_id text not null,
    existing_nearby integer not null,
    people_in_range double precision not null,
    people_flooded_in_range double precision not null,
    primary key (snapshot_id, flood, site_id)
);
call highground_store.describe(
    'highground.snapshot_screening',
    'The screening figures of section 6.4: one row for each snapshot, flood and candidate.', '{
    "existing_nearby": "Existing shelters within [shelters] neighbours_within_m, 150 m by default.",
    "people_in_range": "People in the cells whose centres are within the radius, 3 km by default.",
    "people_flooded_in_range": "Those people, times the flooded share of each cell."
}'
);

create view highground.summaries as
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
call highground_store.describe(
    'highground.summaries',
    'Tables 1 to 3 of the paper, for the latest snapshot of each study.', '{}'
);

create view highground.hazard_classes as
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
call highground_store.describe(
    'highground.hazard_classes',
    'One row for each hazard class, with its people, in the latest snapshot of each study.', '{}'
);

create view highground.site_screening as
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
call highground_store.describe(
    'highground.site_screening',
    'The screening figures of section 6.4, by candidate, in the latest snapshot of each study.',
    '{"geom": "The site."}'
);
