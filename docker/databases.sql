-- Run once by psql, when the database's volume is new: a database and an owner for each service.
-- No owner is a superuser. Passwords come from the environment, so no process list shows them.

\getenv highground_password HIGHGROUND_PASSWORD
\getenv prefect_password PREFECT_DATABASE_PASSWORD
\getenv metabase_password METABASE_DATABASE_PASSWORD

-- The server would log a statement that fails, password and all.
set log_min_error_statement = panic;

-- Creating roles lets `highground db login` give analysts their own.
create role highground_owner login createrole password :'highground_password';
create role prefect login password :'prefect_password';
create role metabase login password :'metabase_password';

create database highground owner highground_owner;
create database prefect owner prefect;
create database metabase owner metabase;
revoke connect on database prefect, metabase from public;

\connect highground
create extension postgis;
create extension postgis_raster;
create extension pgrouting;
