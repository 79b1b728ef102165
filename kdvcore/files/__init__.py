"""Reading and writing: profiles, settings and results."""
