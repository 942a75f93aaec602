insert into settings
select given.*  -- noqa: AM04
from jsonb_populate_record(cast(null as settings), cast(:settings as jsonb)) as given;

update settings set last_snapshot_id = studies.snapshot_id
from highground.studies
where studies.study = :study;

create index on arcs using gist (geom);
create index on sites using gist (geom);
create index on wealth using gist (geom);

analyze settings, floods, districts, population, people_tiles, wealth, sites, designs, nodes, arcs;
