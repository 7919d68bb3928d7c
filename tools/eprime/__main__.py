"""`python -m eprime` is the `eprime` command."""

import sys

from eprime.commands.eprime import main

sys.exit(main())
