select
    flood,
    map_id,
    walking_map_id
from {{ source('study', 'floods') }}
