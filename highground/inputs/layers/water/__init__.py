"""Permanent water and unknown ground: where they are, and what they change in other layers."""
