"""File formats: from bytes on disk to rows and pixels, whatever the layer."""
