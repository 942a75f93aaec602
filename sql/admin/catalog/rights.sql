-- What this login may do with the list of migrations, which stands for all the private tables.
select
    me.login,
    has_schema_privilege(store.oid, 'usage') and has_table_privilege(ledger.oid, 'select')
        as may_read_ledger,
    obj_description(ledger.oid, 'pg_class') as ledger_comment,
    not cast(current_setting('transaction_read_only') as boolean) and coalesce(
        has_table_privilege(ledger.oid, 'insert'),
        has_database_privilege(current_database(), 'create')
    ) as may_write
from (select current_user as login) as me
left join pg_namespace as store on store.nspname = 'highground_store'
left join pg_class as ledger on store.oid = ledger.relnamespace and ledger.relname = 'migrations';
