{{ config(
    materialized='working_table',
    tags='measure',
    indexes=[{'columns': ['geom'], 'type': 'gist'}]
) }}

-- A copy, because the store also has other studies' maps. They may be in another CRS, and PostGIS
-- fails if a join compares their shapes before it compares their ids.
select
    map_id,
    kind,
    stops_walks,
    geom
from {{ source('store', 'map_areas') }}
where map_id in (
    select unnest(array[floods.map_id, floods.walking_map_id])
    from {{ ref('stg_floods') }} as floods
)
