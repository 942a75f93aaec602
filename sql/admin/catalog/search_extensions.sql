-- An administrator may keep the extensions in a schema that is not on the search path.
select
    set_config('search_path', concat_ws(
        ', ',
        nullif(current_setting('search_path'), ''),
        string_agg(distinct quote_ident(schemas.nspname), ', ')
    ), false)
from pg_extension as extensions
inner join pg_namespace as schemas on extensions.extnamespace = schemas.oid
where
    extensions.extname in ('postgis', 'postgis_raster', 'pgrouting')
    and schemas.nspname <> all(current_schemas(true));
