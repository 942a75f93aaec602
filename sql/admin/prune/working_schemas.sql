-- The schema of the analyst's own models counts with its study's.
select
    replace(pg_namespace.nspname, '_own', '') as name,
    cast(coalesce(sum(pg_total_relation_size(pg_class.oid)), 0) as bigint) as bytes
from pg_namespace
left join pg_class on pg_namespace.oid = pg_class.relnamespace and pg_class.relkind = 'r'
where pg_namespace.nspname ~ '^highground_work_[0-9a-f]{12}(_own)?$'
group by name;
