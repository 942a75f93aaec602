"""The process in which dbt runs. It imports nothing else of Highground's, and so starts soon."""
