insert into highground_store.network_walks
select
    :network_id as network_id,
    cell_node,
    site_node,
    walk_hours
from
    highground_gis.walks(:network_id, cast(:cell_nodes as bigint[]), cast(:site_nodes as bigint[]));
