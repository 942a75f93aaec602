select max(map_id) from highground_store.flood_maps
where study = :study and fingerprint = :fingerprint;
