-- What people have built on the working schemas, outside them. Dropping one would take it along.
with working as (
    select oid, nspname from pg_namespace
    where nspname ~ '^highground_work_'
),

needed as (
    select tableoid, oid, relnamespace as namespace from pg_class
    union all
    select tableoid, oid, typnamespace as namespace from pg_type
    union all
    select tableoid, oid, pronamespace as namespace from pg_proc
)

select distinct
    working.nspname as schema_name,
    coalesce(viewed.identity, dependent.type || ' ' || dependent.identity) as name,
    pg_get_viewdef(pg_rewrite.ev_class, true) as query
from working
inner join needed on working.oid = needed.namespace
inner join pg_depend as link on needed.tableoid = link.refclassid and needed.oid = link.refobjid
cross join lateral pg_identify_object(link.classid, link.objid, link.objsubid) as dependent
cross join lateral pg_identify_object_as_address(link.classid, link.objid, link.objsubid) as place
left join pg_rewrite on link.classid = pg_rewrite.tableoid and link.objid = pg_rewrite.oid
left join
    lateral pg_identify_object(cast('pg_class' as regclass), pg_rewrite.ev_class, 0) as viewed
    on true
where link.deptype = 'n' and place.object_names[1] !~ '^(highground_work_|pg_temp)'
order by name;
