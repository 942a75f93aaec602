with edges as (
    select * from {{ ref('int_paper_edges') }}
    union all
    select * from {{ ref('int_safe_edges') }}
)

select
    flood,
    leave_early,
    row_number() over (partition by flood, leave_early order by source, target, geom) as edge_id,
    source,
    target,
    hours,
    two_way,
    bridge,
    geom
from edges
