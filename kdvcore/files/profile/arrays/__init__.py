"""Profiles in files of named arrays: MATLAB, NumPy and NetCDF."""
