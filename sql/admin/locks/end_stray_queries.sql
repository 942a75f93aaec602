-- A killed run's queries can outlive it, and would still be writing to its working schema.
select pg_terminate_backend(pid, 10000) from pg_stat_activity
where application_name = :name and usename = session_user and datname = current_database();
