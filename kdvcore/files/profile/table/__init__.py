"""Profiles in text files."""
