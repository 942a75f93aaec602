"""Highground: where to build flood shelters, and who walks to which."""

__version__ = "0.9.0"
