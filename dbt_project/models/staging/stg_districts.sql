select
    district,
    geom
from {{ source('study', 'districts') }}
