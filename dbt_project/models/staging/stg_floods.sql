select
    floods.flood,
    floods.map_id,
    floods.walking_map_id,
    maps.extent
from {{ source('study', 'floods') }} as floods
inner join {{ source('store', 'flood_maps') }} as maps on floods.map_id = maps.map_id
