"""A user's file of u, or of x and u, as a periodic profile."""

from kdvcore.files.profile.reader import Profile, read_profile

__all__ = ["Profile", "read_profile"]
