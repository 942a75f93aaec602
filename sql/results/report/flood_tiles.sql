select
    grid_column,
    grid_row,
    depth,
    permanent
from highground.report_flood_tiles
where
    snapshot_id = :snapshot_id and flood = :flood
    and grid_column between :first_column and :last_column
    and grid_row between :first_row and :last_row;
