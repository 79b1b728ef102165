"""What the page shows, one Viewer a file. Views never call the integrator or each other."""
