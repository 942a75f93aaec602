"""Write a published plan as a GeoPackage, a workbook, CSV or GeoJSON."""

from highground.present.export.files import write_export

__all__ = ["write_export"]
