select
    relations.relname as relation,
    obj_description(relations.oid, 'pg_class') as purpose,
    fields.attname as name,
    format_type(fields.atttypid, fields.atttypmod) as type,
    col_description(fields.attrelid, fields.attnum) as meaning
from pg_class as relations
inner join pg_attribute as fields on relations.oid = fields.attrelid
where
    relations.relnamespace = cast('highground' as regnamespace)
    and relations.relkind in ('r', 'p', 'v', 'm', 'f')
    and fields.attnum > 0
    and not fields.attisdropped
order by relations.relname, fields.attnum;
