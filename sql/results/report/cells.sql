-- What no flood changes of each cell.
select
    cell_id as cell,
    floor(x / :cell_m)::integer as grid_column,
    floor(y / :cell_m)::integer as grid_row,
    district,
    people,
    demand,
    wealth
from highground.snapshot_cells
where snapshot_id = :snapshot_id and flood = :flood
order by cell_id;
