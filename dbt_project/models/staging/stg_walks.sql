select
    networks.flood,
    networks.leave_early,
    walks.cell_node,
    walks.site_node,
    walks.walk_hours
from {{ source('study', 'networks') }} as networks
inner join {{ source('store', 'network_walks') }} as walks
    on networks.network_id = walks.network_id
