"""A Region and a Request, checked and turned into arrays."""
