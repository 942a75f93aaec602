from highground.cli import console

raise SystemExit(console())
