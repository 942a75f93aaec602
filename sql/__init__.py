"""Numbered migrations and the queries of the stages, as package data."""
