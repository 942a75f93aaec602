"""Flood maps: from a publisher's values and grid to metres on the study's pixels."""
