update highground_store.networks set is_routed = true
where network_id = :network_id;
