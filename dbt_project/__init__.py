"""The dbt project, as package data."""
