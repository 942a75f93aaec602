select
    map_id,
    grid_column,
    grid_row,
    depth,
    deepest,
    permanent
from {{ source('store', 'flood_tiles') }}
