select max(network_id) from highground_store.networks
where study = :study and fingerprint = :fingerprint and is_routed;
