"""One scheme's run: the driver for every equation and mean."""
