select
    nodes.node_id,
    st_point(nodes.x, nodes.y, settings.srid) as geom
from {{ source('study', 'nodes') }} as nodes
cross join {{ source('study', 'settings') }} as settings
