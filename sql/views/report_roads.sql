create or replace view highground.report_roads as
select
    snapshot_id,
    bridge,
    st_asbinary(geom) as wkb
from highground_store.snapshot_roads;

comment on view highground.report_roads is
'For drawing the report: one row for each snapshot and group of roads.';
comment on column highground.report_roads.wkb is
'The lines in well-known binary, in the CRS of the study.';
