-- What a login may do with the results. No row if the server has no such login.
select
    has_table_privilege(oid, 'highground.dashboard_plans', 'select') as may_read,
    has_table_privilege(oid, 'highground.studies', 'insert, update, delete') as may_write
from pg_roles
where rolname = :login;
