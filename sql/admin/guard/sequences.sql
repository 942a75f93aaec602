-- For each sequence of an id column, the statement that puts it back where it is now.

select
    pg_depend.objid as oid,
    format(
        'select setval(%s, greatest(%s, max(%I))) from %s',
        pg_depend.objid,
        coalesce(pg_sequence_last_value(pg_depend.objid), 1),
        pg_attribute.attname,
        cast(pg_depend.refobjid as regclass)
    ) as restoring
from pg_catalog.pg_sequence
inner join pg_catalog.pg_class on pg_sequence.seqrelid = pg_class.oid
inner join pg_catalog.pg_namespace on pg_class.relnamespace = pg_namespace.oid
inner join pg_catalog.pg_depend
    on pg_sequence.seqrelid = pg_depend.objid and pg_depend.deptype = 'i'
inner join pg_catalog.pg_attribute
    on pg_depend.refobjid = pg_attribute.attrelid and pg_depend.refobjsubid = pg_attribute.attnum
where
    pg_namespace.nspname like 'highground%'
    and has_sequence_privilege(pg_sequence.seqrelid, 'select, usage');
