"""The error at the end time over a range of settings: sweeps, and studies of the order."""
