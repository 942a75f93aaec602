create or replace view highground.cell_exposure as
select
    cells.fid,
    studies.study,
    cells.flood,
    cells.cell_id,
    cells.x,
    cells.y,
    cells.people,
    cells.people_in_water,
    cells.people_displaced,
    cells.people_in_deep_water,
    cells.expected_deaths,
    cells.need,
    cells.expected_deaths_slow,
    cells.expected_deaths_rapid,
    cells.people_off_map,
    cells.district,
    cells.geom
from highground.studies
inner join highground.snapshot_cells as cells on studies.snapshot_id = cells.snapshot_id
where cells.need is not null;

comment on view highground.cell_exposure is
'One row for each flood and inhabited cell, in the latest snapshot of each study: who lives in '
'water.';
