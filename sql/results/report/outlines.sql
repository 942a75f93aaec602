with districts as (
    select
        district,
        st_simplify(st_transform(geom, cast(:srid as integer)), :tolerance_m, true) as geom
    from highground.snapshot_districts
    where snapshot_id = :snapshot_id
)

select
    district as name,
    st_x(st_pointonsurface(geom)) as x,
    st_y(st_pointonsurface(geom)) as y,
    st_astwkb(st_multi(st_boundary(geom))) as lines,
    st_assvg(st_simplify(geom, :sketch_tolerance_m, true), 1, 0) as path
from districts
order by st_area(geom) desc;
