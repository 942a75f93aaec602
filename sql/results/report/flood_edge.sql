-- The edge of a flood map, beyond which the depth is unknown.
select
    st_astwkb(st_multi(st_boundary(st_simplify(st_geomfromwkb(wkb), :tolerance_m, true)))) as edge
from highground.report_flood_areas
where snapshot_id = :snapshot_id and flood = :flood and kind = 'extent';
