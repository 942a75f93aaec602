"""Run dbt, and publish what it builds for the analyst."""
