"""The analyst's side of dbt: their own folder and models, `highground dbt`, and the lineage."""
