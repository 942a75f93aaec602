"""What the rows of each layer mean."""
