-- A view, so that a model which reads it twice still reaches the index.
{{ config(materialized='view', tags='measure') }}

select
    map_id,
    kind,
    geom
from {{ source('store', 'map_areas') }}
