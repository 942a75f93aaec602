select
    map_id,
    grid_column,
    grid_row,
    depth,
    permanent
from {{ source('store', 'flood_tiles') }}
