"""Results for people and programs: text, JSON, the report, exports and the dashboard."""
