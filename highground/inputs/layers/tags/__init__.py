"""What the tags of roads, water and buildings mean, in an extract and in any other file."""
