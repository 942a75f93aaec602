select
    current_database() as database,
    pg_get_userbyid(published.nspowner) as owner,
    beside.nspname as postgis,
    has_schema_privilege('public', beside.oid, 'usage') as postgis_is_public
from pg_namespace as published
cross join pg_extension
inner join pg_namespace as beside on pg_extension.extnamespace = beside.oid
where published.nspname = 'highground' and pg_extension.extname = 'postgis';
