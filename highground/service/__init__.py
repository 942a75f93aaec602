"""Work on published studies: sessions, analyses and their results."""
