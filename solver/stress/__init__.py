"""How a plan fares if people choose for themselves, a shelter fails, or the evidence is wrong."""
