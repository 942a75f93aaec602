-- The relations that this transaction has locked in order to write to them or alter them.

select relation from pg_catalog.pg_locks
where
    pid = pg_backend_pid()
    and locktype = 'relation'
    and mode not in ('AccessShareLock', 'RowShareLock', 'ShareUpdateExclusiveLock', 'SIReadLock');
