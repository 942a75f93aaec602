select
    attname as name,
    format_type(atttypid, atttypmod) as type,
    col_description(attrelid, attnum) as meaning
from pg_attribute
where attrelid = cast(:relation as regclass) and attnum > 0 and not attisdropped
order by attnum;
