"""`python -m backcast` is the `backcast` command."""

import sys

from backcast.cli import main

sys.exit(main())
