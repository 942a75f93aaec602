{{ config(indexes=[{'columns': ['landing'], 'type': 'gist'}]) }}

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
),

dead_ends as (
    select ends.node
    from arcs
    cross join lateral (values (arcs.source), (arcs.target)) as ends (node)
    group by ends.node
    having count(*) = 1
)

select
    arcs.arc_id,
    arcs.source,
    arcs.target,
    arcs.bridge,
    arcs.tunnel,
    arcs.closes_in_flood,
    sum(st_length(arcs.geom)) over (partition by pieces.component) as piece_m,
    -- A bridge or tunnel meets the ground at the roads that lead to it, or where it simply ends.
    case
        when not (arcs.bridge or arcs.tunnel) then arcs.geom
        else st_collect(
            case when first_end.node is not null then st_startpoint(arcs.geom) end,
            case when last_end.node is not null then st_endpoint(arcs.geom) end
        )
    end as landing,
    arcs.geom
from arcs
inner join pieces on arcs.source = pieces.node
left join dead_ends as first_end on arcs.source = first_end.node
left join dead_ends as last_end on arcs.target = last_end.node
