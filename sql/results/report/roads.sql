-- Roads and bridges as TWKB. If there are too many sections, the bridges and then the longest.
with sections as (
    select
        bridge,
        (st_dump(st_geomfromwkb(wkb))).geom as section
    from highground.report_roads
    where snapshot_id = :snapshot_id
),

drawn as (
    select
        bridge,
        st_simplify(section, :tolerance_m, true) as geom
    from sections
    order by bridge desc, st_length(section) desc
    limit :most
)

select
    (select count(*) from sections) as sections,
    st_astwkb(st_collect(geom) filter (where not bridge)) as roads,
    st_astwkb(st_collect(geom) filter (where bridge)) as bridges
from drawn;
