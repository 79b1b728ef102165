"""How large a table may be."""

from kdvcore.problem.initial import PROFILE

FEWEST_VALUES, MOST_VALUES = PROFILE.fewest, PROFILE.most
