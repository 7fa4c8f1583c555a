"""Where the frozen programs start."""

import os
import sys

from vaxgui.cli import main

if __name__ == "__main__":
    # The bootloader pointed this at the bundle, and the dynamic loader has read it by now. Programs
    # that vaxgui opens, such as a spreadsheet, must not pick up the bundle's libraries.
    if sys.platform == "linux":
        os.environ.pop("LD_LIBRARY_PATH", None)
        if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
            os.environ["LD_LIBRARY_PATH"] = original
    sys.exit(main())
