-- Those of these extensions that the database has, in the order given.
select
    installed.extname as name,
    quote_ident(schemas.nspname) as schema,
    quote_ident(current_user) as login,
    has_schema_privilege(schemas.oid, 'usage') as is_usable,
    pg_has_role(installed.extowner, 'usage') as is_own,
    coalesce(installed.extversion <> packaged.default_version, true) as is_outdated
from pg_extension as installed
inner join pg_namespace as schemas on installed.extnamespace = schemas.oid
left join pg_available_extensions as packaged on installed.extname = packaged.name
where installed.extname = any(cast(:names as name[]))
order by array_position(cast(:names as name[]), installed.extname);
