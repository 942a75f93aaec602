-- The edge of a flood map, beyond which the depth is unknown.
select st_astwkb(st_multi(st_boundary(st_simplify(extent, :tolerance_m, true)))) as edge
from highground_store.flood_maps
where map_id = :map_id;
