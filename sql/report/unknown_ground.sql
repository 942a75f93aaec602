-- The unknown ground that matters: the nodata of a map, and the region beyond the map's edge.
with region as (
    select st_transform(geom, cast(:srid as integer)) as geom
    from highground.snapshot_districts
    where snapshot_id = :snapshot_id
    union all
    select st_transform(geom, cast(:srid as integer)) as geom
    from highground.snapshot_cells
    where
        snapshot_id = :snapshot_id and flood = :flood and people_off_map > 0
        and not exists (
            select 1 from highground.snapshot_districts as districts
            where districts.snapshot_id = :snapshot_id
        )
    union all
    select extent from highground_store.flood_maps
    where map_id = :map_id
),

parts as (
    select st_subdivide(st_makevalid(geom)) as geom from region
)

select st_asbinary(st_intersection(areas.geom, parts.geom)) as wkb
from parts
inner join highground_store.map_areas as areas on st_intersects(parts.geom, areas.geom)
where areas.map_id = :map_id and areas.kind = 'unknown' and not st_touches(parts.geom, areas.geom);
