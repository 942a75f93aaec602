create schema if not exists highground_store;

create table if not exists highground_store.migrations (
    number integer primary key,
    name text not null,
    version text not null,
    applied_at timestamptz not null default now()
);
