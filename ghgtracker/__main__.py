from ghgtracker.cli import main

raise SystemExit(main())
