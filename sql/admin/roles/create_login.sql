create role {login} login in role {readers};
comment on role {login} is {login_mark};
alter role {login} in database {database} set search_path = highground, {postgis};
alter role {login} set default_transaction_read_only = on;
