"""The study file: which layers to read, and every number of the method."""

from highground.study.file import Study, read_study

__all__ = ["Study", "read_study"]
