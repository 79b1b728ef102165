"""What all the tabs of one server have in common."""

from dataclasses import dataclass

from dashboard.live.hall import Hall


@dataclass
class Venue:
    join_url: str = ""
    """The page's address for others. Without one, links start with the tab's own."""
    lesson: str = ""
    """What a link without settings opens."""
    hall: Hall | None = None
