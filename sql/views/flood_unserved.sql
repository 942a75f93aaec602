create or replace view highground.flood_unserved as
select
    unserved.fid,
    unserved.run_id,
    unserved.flood,
    unserved.cell_id,
    cells.district,
    unserved.people,
    unserved.reason,
    cells.geom
from highground_store.unserved
inner join highground_store.runs on unserved.run_id = runs.run_id
inner join highground.snapshot_cells as cells
    on
        (runs.snapshot_id, unserved.flood, unserved.cell_id)
        = (cells.snapshot_id, cells.flood, cells.cell_id);

comment on view highground.flood_unserved is
'One row for each run, flood and cell with people who get no shelter.';
