"""Plans in the database: the risks they are solved on, their routes, and their summaries."""
