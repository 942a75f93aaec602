select
    kind,
    design,
    area_m2,
    capacity,
    cost,
    vulnerability
from {{ source('study', 'designs') }}
