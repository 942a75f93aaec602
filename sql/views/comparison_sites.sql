create or replace view highground.comparison_sites as
select
    (members.comparison_id::bigint << 32) + min(sites.fid) as fid,
    members.comparison_id,
    sites.kind,
    sites.site_id,
    min(sites.name) as name,
    array_agg(members.label order by members.position) as chosen_by,
    count(*) = (
        select count(*)
        from highground_store.comparison_runs as everyone
        where everyone.comparison_id = members.comparison_id
    ) as is_shared,
    (array_agg(sites.geom order by members.position))[1]::geometry (point, 4326) as geom
from highground_store.comparison_runs as members
inner join highground.run_sites as sites on members.run_id = sites.run_id
where sites.built
group by members.comparison_id, sites.kind, sites.site_id;

comment on view highground.comparison_sites is
'One row for each comparison and site that any of its plans builds.';
comment on column highground.comparison_sites.fid is '{{ doc("fid") }}';
comment on column highground.comparison_sites.name is '{{ doc("site_name") }}';
comment on column highground.comparison_sites.chosen_by is
'The labels of the plans that build here.';
comment on column highground.comparison_sites.is_shared is
'True if every plan of the comparison builds here.';
comment on column highground.comparison_sites.geom is '{{ doc("site_geom") }}';
