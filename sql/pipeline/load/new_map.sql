insert into highground_store.flood_maps (study, fingerprint, cell_m, pixel_m, extent)
values (:study, :fingerprint, :cell_m, :pixel_m, st_geomfromwkb(:extent, :srid))
returning map_id;
