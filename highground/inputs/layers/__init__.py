"""The layers other than the flood: what their rows must hold, and what is made of them."""
