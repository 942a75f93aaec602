-- A small sample will do: the planner only has to see that the new network is there.
set local default_statistics_target = 20;

analyze
highground_store.networks,
highground_store.network_nodes (network_id, node_id, cell_id, site_id, x, y),
highground_store.network_edges (network_id, edge_id, x, y);
