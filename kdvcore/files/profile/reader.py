"""Telling a file's format by its content, and reading it."""

from kdvcore.files.profile.arrays.choice import array_samples
from kdvcore.files.profile.arrays.formats import read_arrays
from kdvcore.files.profile.periodic import Profile, one_period
from kdvcore.files.profile.table.values import table_samples
from kdvcore.files.text import check_size, decode


def read_profile(content: bytes) -> Profile:
    """Raises `ValueError`, naming the line or the array, unless the profile is finite."""
    check_size(len(content))
    arrays = read_arrays(content)
    return one_period(table_samples(decode(content)) if arrays is None else array_samples(arrays))
