"""Several plans on one snapshot, and what sets them apart."""
