select
    kind,
    site_id,
    coalesce(name, site_id) as name,
    area_m2,
    capacity,
    cost,
    age,
    floor_m,
    list_position,
    geom
from {{ source('study', 'sites') }}
