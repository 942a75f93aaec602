{{ config(indexes=[{'columns': ['geom'], 'type': 'gist'}]) }}

with arcs as (
    select * from {{ ref('stg_arcs') }}
    where {{ routes_are('safe') }}
),

pieces as (
    select
        node,
        component
    from pgr_connectedcomponents(
        'select arc_id as id, source, target, 1 as cost from {{ ref("stg_arcs") }}'
    )
)

select
    arcs.arc_id,
    arcs.source,
    arcs.target,
    arcs.bridge,
    arcs.tunnel,
    sum(st_length(arcs.geom)) over (partition by pieces.component) as piece_m,
    arcs.geom
from arcs
inner join pieces on arcs.source = pieces.node
