-- The columns of the table $1.
select
    a.attname,
    t.typname in ('geometry', 'geography') as is_geometry,
    a.attnum = any(i.indkey) as is_key
from pg_attribute as a
inner join pg_type as t on a.atttypid = t.oid
left join pg_index as i on a.attrelid = i.indrelid and i.indisprimary
where a.attrelid = $1::regclass and a.attnum > 0 and not a.attisdropped
order by a.attnum;
