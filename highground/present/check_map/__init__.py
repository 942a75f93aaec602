"""`check --map`: a study's layers as they were understood, as one offline HTML file."""

from highground.present.check_map.page import check_and_draw

__all__ = ["check_and_draw"]
