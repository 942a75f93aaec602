-- The tables of a working schema that no later plan writes to, each with its columns.
select
    tables.oid,
    format('%I.%I', schemas.nspname, tables.relname) as name,
    array(
        select fields.attname from pg_attribute as fields
        where fields.attrelid = tables.oid
        order by fields.attnum
    ) as columns
from pg_class as tables
inner join pg_namespace as schemas on tables.relnamespace = schemas.oid
where schemas.nspname = :schema and tables.relkind = 'r' and tables.relname !~ '^(built$|plan_)'
order by tables.oid;
