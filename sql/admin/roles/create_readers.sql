create role {readers} nologin;
comment on role {readers} is {readers_mark};
