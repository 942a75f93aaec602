"""From a study's files to a published snapshot and plan."""
