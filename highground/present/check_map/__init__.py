"""`check --map`: a study's layers as they were understood, as one offline HTML file."""
