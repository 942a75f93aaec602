"""One plan as one HTML file, which works offline and can be sent by e-mail."""
