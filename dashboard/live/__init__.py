"""A frame's way to the browser, and the work that goes on in the background."""
