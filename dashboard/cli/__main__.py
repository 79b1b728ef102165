"""`python -m dashboard.cli` is `kdvlab`, wherever that is not on the path."""

import sys

from dashboard.cli import main

if __name__ == "__main__":
    sys.exit(main())
