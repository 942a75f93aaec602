"""Draft a study file from a folder of downloads."""
