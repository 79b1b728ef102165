"""Choosing settings for the user: guesses, their trials, and remedies for a failure."""
