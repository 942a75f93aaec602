-- Each object of Highground's, with the versions (xmin) of the catalog rows that define it. A
-- change of name, owner, rights, columns or comment writes a new version.
-- :published names Highground's relations in the schema highground, where users' may lie too.

with schemas as (
    select
        oid,
        nspname,
        xmin
    from pg_catalog.pg_namespace
    where nspname ~ '^highground(_store|_gis|_work_[0-9a-f]{12})?$'
),

tables as (
    select pg_class.oid
    from pg_catalog.pg_class
    inner join schemas on pg_class.relnamespace = schemas.oid
    where schemas.nspname <> 'highground' or pg_class.relname = any(cast(:published as text[]))
),

-- The tables, with their indexes and sequences.
relations as (
    select
        pg_class.oid,
        pg_class.xmin,
        schemas.nspname || '.' || pg_class.relname as name
    from pg_catalog.pg_class
    inner join schemas on pg_class.relnamespace = schemas.oid
    where pg_class.oid in (
        select tables.oid from tables
        union
        select pg_depend.objid from pg_catalog.pg_depend
        inner join tables on pg_depend.refobjid = tables.oid
        where pg_depend.deptype = 'i'
        union
        select pg_index.indexrelid from pg_catalog.pg_index
        inner join tables on pg_index.indrelid = tables.oid
    )
),

objects as (
    select oid, 'schema ' || nspname as name, xmin from schemas
    union all
    select oid, name, xmin from relations
    union all
    select pg_proc.oid, schemas.nspname || '.' || pg_proc.proname as name, pg_proc.xmin
    from pg_catalog.pg_proc
    inner join schemas on pg_proc.pronamespace = schemas.oid
    where schemas.nspname <> 'highground'
),

parts as (
    select oid, xmin from objects
    union all
    select attrelid as oid, xmin from pg_catalog.pg_attribute
    union all
    select objoid as oid, xmin from pg_catalog.pg_description
    union all
    select ev_class as oid, xmin from pg_catalog.pg_rewrite
    union all
    select inhparent as oid, xmin from pg_catalog.pg_inherits
)

select
    objects.oid,
    objects.name,
    string_agg(cast(parts.xmin as text), ' ' order by cast(parts.xmin as text)) as versions
from objects
inner join parts on objects.oid = parts.oid
group by objects.oid, objects.name;
