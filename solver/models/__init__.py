"""Each model is one object: how it chooses, sends people, and explains itself."""
