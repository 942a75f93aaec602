"""[population] and [wealth]: how many people live where, and how poor they are."""
