"""Run SQL that a user typed, for `highground sql`."""
