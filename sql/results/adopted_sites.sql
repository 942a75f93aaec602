-- What a run builds, and where.
select
    built.kind,
    built.site_id,
    built.name,
    built.design,
    steps.phase,
    st_x(there.geom) as x,
    st_y(there.geom) as y
from highground.run_sites as built
cross join lateral st_transform(built.geom, cast(:srid as integer)) as there (geom)
left join highground.build_order as steps
    on (built.run_id, built.kind, built.site_id) = (steps.run_id, steps.kind, steps.site_id)
where built.run_id = :run_id and built.built
order by built.kind, built.site_id
