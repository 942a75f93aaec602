-- Whoever comes second waits here, and then finds nothing left to do.
select pg_advisory_xact_lock(hashtext('highground migrate'), 0);
