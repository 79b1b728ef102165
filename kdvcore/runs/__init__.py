"""Schemes beside a reference: their errors in time and from the grid, and studies of them."""
