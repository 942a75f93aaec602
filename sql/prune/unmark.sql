-- The working schema is fit to reuse only while the networks and maps it names are still stored.

delete from built
where
    exists (
        select network_id from networks
        except
        select network_id from highground_store.networks
    )
    or exists (
        select unnest(array[map_id, walking_map_id]) as map_id from floods
        except
        select map_id from highground_store.flood_maps
    );
