-- The bounds of the region, in the study's CRS.
with parts as (
    select st_expand(st_makepoint(x, y), :cell_m / 2.0) as geom
    from highground.snapshot_cells
    where snapshot_id = :snapshot_id and flood = :flood
    union all
    select st_makepoint(x, y) as geom
    from highground.snapshot_sites
    where snapshot_id = :snapshot_id and flood = :flood and left_out_reason is null
    union all
    select st_transform(geom, cast(:srid as integer)) as geom
    from highground.snapshot_districts
    where snapshot_id = :snapshot_id
),

box as (select st_extent(geom) as geom from parts)

select
    st_xmin(geom) as west,
    st_ymin(geom) as south,
    st_xmax(geom) as east,
    st_ymax(geom) as north
from box;
