"""Make a plan on some risks, and store it. `run` and `solve` share this code."""
