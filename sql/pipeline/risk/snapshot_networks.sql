select flood, leave_early, network_id from highground_store.snapshot_networks
where snapshot_id = :id;
