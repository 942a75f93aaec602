"""A dashboard for Apache Superset. `charts.yml` says what it shows."""
