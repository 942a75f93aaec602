select concat(databases.oid, ' ', extract(epoch from migrations.applied_at)) as mark
from pg_database as databases, highground_store.migrations
where databases.datname = current_database() and migrations.number = 1;
