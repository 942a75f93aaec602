select
    row_id,
    people,
    wealth,
    geom
from {{ source('study', 'population') }}
