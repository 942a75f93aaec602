insert into settings
select * from jsonb_populate_record(null::settings, cast(:settings as jsonb));

create index on arcs using gist (geom);
create index on wealth using gist (geom);

analyze settings, floods, districts, population, wealth, sites, designs, nodes, arcs;
