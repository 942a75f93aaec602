"""One module for each stage, and the parts of the first."""
