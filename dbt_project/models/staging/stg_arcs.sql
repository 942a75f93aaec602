-- A view, so that a model which reads it twice still reaches the index.
{{ config(materialized='view', tags='measure') }}

select
    arc_id,
    source,
    target,
    bridge,
    tunnel,
    closes_in_flood,
    geom
from {{ source('study', 'arcs') }}
