-- Delete the networks and flood maps of a study that no snapshot needs: those of failed runs, and
-- of pruned snapshots. The caller holds the study's lock, so no run is about to use them.

delete from highground_store.networks
where
    study = :study
    and network_id not in (select used.network_id from highground_store.snapshot_networks as used);

delete from highground_store.flood_maps
where
    study = :study
    and map_id not in (select used.map_id from highground_store.snapshot_networks as used)
    and map_id not in (select used.map_id from highground_store.networks as used);
