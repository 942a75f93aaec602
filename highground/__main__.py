from highground.cli import main

raise SystemExit(main())
