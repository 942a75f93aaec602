-- What pg_dump would fail on, as other people's data that this login may not read. Each kind is
-- the end of a flag that excludes it.
with recursive schemas as (
    select oid, quote_ident(nspname) as name, has_schema_privilege(oid, 'usage') as is_usable
    from pg_namespace
    where nspname !~ '^(pg_|information_schema$|highground_work_)'
),

relations as (
    select
        pg_class.oid,
        pg_class.relkind,
        schemas.name || '.' || quote_ident(pg_class.relname) as name,
        schemas.is_usable,
        has_table_privilege(pg_class.oid, 'select') as is_readable
    from pg_class
    inner join schemas on pg_class.relnamespace = schemas.oid
    where pg_class.relkind in ('r', 'p', 'v', 'm', 'f', 'S')
),

needs as (
    select pg_rewrite.ev_class as dependent, pg_depend.refobjid as needed
    from pg_rewrite
    inner join pg_depend on pg_rewrite.oid = pg_depend.objid
    where
        pg_depend.classid = cast('pg_rewrite' as regclass)
        and pg_depend.refclassid = cast('pg_class' as regclass)
    union
    select conrelid as dependent, confrelid as needed from pg_constraint
),

-- A view or a foreign key on a table that is left out would make the restore fail.
left_out as (
    select oid from relations
    where not is_usable or (relkind in ('r', 'p') and not is_readable)
    union
    select needs.dependent from needs
    inner join left_out on needs.needed = left_out.oid
)

select 'schema' as kind, name from schemas
where not is_usable
union all
select 'table' as kind, name from relations
where is_usable and oid in (select left_out.oid from left_out)
union all
select 'table-data' as kind, name from relations
where is_usable and ((relkind = 'S' and not is_readable) or row_security_active(oid))
order by kind, name;
