-- A view, so that a model which reads it twice still reaches the index.
{{ config(materialized='view', tags='measure') }}

select
    wealth,
    geom
from {{ source('study', 'wealth') }}
