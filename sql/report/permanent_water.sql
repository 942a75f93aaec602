select st_asbinary(geom) as wkb from highground_store.map_areas
where map_id = :map_id and kind = 'water';
