select
    grid_column,
    grid_row,
    st_asbinary(depth) as depth,
    st_asbinary(permanent) as permanent
from highground_store.flood_tiles
where
    map_id = :map_id
    and grid_column between :first_column and :last_column
    and grid_row between :first_row and :last_row;
