-- What every role may write in this database, whatever it has been granted itself.
select 'create temporary tables' as "right"
where has_database_privilege('public', current_database(), 'temporary')
union all
select 'create schemas'
where has_database_privilege('public', current_database(), 'create')
union all
select 'create large objects'
where has_function_privilege('public', 'lo_create(oid)', 'execute')
union all
select 'create tables in the schema ' || nspname
from pg_namespace
where has_schema_privilege('public', oid, 'create') and nspname !~ '^pg_';
