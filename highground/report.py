"""One plan as one HTML file, which works offline and can be sent by e-mail."""

from highground.present.report.page import write_report

__all__ = ["write_report"]
