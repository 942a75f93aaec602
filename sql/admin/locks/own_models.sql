-- Two studies may publish into one table, and each may change its columns.
select pg_advisory_xact_lock(hashtext('highground own models'), 0);
