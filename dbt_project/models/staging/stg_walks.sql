select
    networks.flood,
    networks.leave_early,
    walks.cell_node,
    walks.site_node,
    walks.walk_hours
from {{ ref('routed_networks') }} as networks
inner join {{ ref('routed_walks') }} as walks
    on networks.network_id = walks.network_id
