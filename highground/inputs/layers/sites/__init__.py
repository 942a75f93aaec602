"""[candidates] and [existing]: where shelters could be, and where they are."""
