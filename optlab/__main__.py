from .classroom.launcher import main

raise SystemExit(main())
