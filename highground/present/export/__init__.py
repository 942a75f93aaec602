"""Write a published plan as a GeoPackage, a workbook, CSV or GeoJSON."""
