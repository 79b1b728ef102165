"""Reading and writing: profiles, settings, links and results."""
