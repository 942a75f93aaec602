grant connect on database {database} to {readers};
grant usage on schema highground to {readers};
grant select on all tables in schema highground to {readers};
alter default privileges for role {owner} in schema highground grant select on tables to {readers};
