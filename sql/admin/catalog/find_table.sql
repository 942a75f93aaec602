-- The table or view that is called $1, with or without its schema.
select n.nspname, c.relname
from pg_class as c
inner join pg_namespace as n on c.relnamespace = n.oid
where
    c.relkind in ('r', 'v', 'm', 'p', 'f') and (
        $1::text in (n.nspname || '.' || c.relname, c.oid::regclass::text)
        or (c.relname = $1::text and pg_table_is_visible(c.oid))
    );
