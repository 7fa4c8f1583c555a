"""The right-hand side of the window: solving, and showing what was found."""
