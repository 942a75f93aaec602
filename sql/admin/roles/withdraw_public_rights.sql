-- What PostgreSQL lets every role write. Withdrawn in the private cluster alone: on another
-- server, other people may rely on it.
revoke temporary on database {database} from public;
revoke create on schema public from public;
revoke all on database postgres, template1 from public;
revoke execute on function lo_creat(integer), lo_create(oid), lo_from_bytea(oid, bytea) from public;
