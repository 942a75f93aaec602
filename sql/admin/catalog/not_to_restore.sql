-- How the entries of a backup begin, for what the database has already or an administrator keeps.
select entry || ' ' || nspname || ' ' as entry
from pg_namespace, unnest(array['SCHEMA -', 'COMMENT - SCHEMA']) as entry
union all
-- An extension's own tables, such as spatial_ref_sys.
select concat_ws(' ', entry, schemas.nspname, tables.relname, '') as entry
from pg_class as tables
inner join pg_namespace as schemas on tables.relnamespace = schemas.oid
inner join pg_extension on tables.oid = any(pg_extension.extconfig)
cross join unnest(array['TABLE DATA', 'SEQUENCE SET']) as entry
where not has_table_privilege(tables.oid, 'insert')
union all
select unnest(array['COMMENT - EXTENSION ', 'EVENT TRIGGER ', 'COMMENT - EVENT TRIGGER ']) as entry;
