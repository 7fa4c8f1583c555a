"""`python -m vaxgui`."""

import sys

from vaxgui.cli import main

if __name__ == "__main__":
    sys.exit(main())
