-- A run holds an advisory lock.
select count(*) from pg_locks
inner join pg_stat_activity on pg_locks.pid = pg_stat_activity.pid
where pg_locks.locktype = 'advisory' and pg_stat_activity.usename = current_user;
