"""Where the server listens, and which addresses it answers to."""

import re
import socket
from dataclasses import dataclass
from ipaddress import IPv4Address

import psutil

from dashboard.app.routes import default_routes

LOOPBACK, EVERYWHERE = "127.0.0.1", "0.0.0.0"
# Containers, virtual machines and VPNs: students are unlikely to be behind these.
_VIRTUAL = re.compile(
    r"^(docker|podman|cni|lx[cd]|br-|bridge|veth|virbr|vbox|u?tun|tap|wg|zt|ppp|ipsec|cscotun|gpd)"
    r"|virtual|vmware|vmnet|vpn|tailscale|wireguard|zerotier|hamachi|nordlynx|mullvad|warp",
    re.IGNORECASE,
)
_WIRELESS = re.compile(r"^wl|wi-?fi|wireless", re.IGNORECASE)


@dataclass(frozen=True)
class Listening:
    address: str
    port: int
    room_hosts: tuple[str, ...] = ()
    """This computer's addresses for others, the likeliest first. Empty outside a classroom."""

    @property
    def hosts(self) -> tuple[str, ...]:
        """The only names that the server answers to."""
        return ("localhost", LOOPBACK, *self.room_hosts)

    @property
    def origins(self) -> list[str]:
        """Only pages from these may open a websocket."""
        return [f"{host}:{self.port}" for host in self.hosts]

    @property
    def join_urls(self) -> list[str]:
        return [f"http://{host}:{self.port}/" for host in self.room_hosts]

    @property
    def own_url(self) -> str:
        local = self.address in (LOOPBACK, EVERYWHERE)
        return f"http://{'localhost' if local else self.address}:{self.port}/"


def for_this_computer(port: int) -> Listening:
    return Listening(LOOPBACK, port)


def for_classroom(port: int, address: str | None) -> Listening:
    """On every network of this computer, or only on the one with `address`."""
    if address not in (None, EVERYWHERE):
        try:
            return Listening(str(IPv4Address(address)), port, (str(address),))
        except ValueError:
            raise ValueError(f"--address must be an IPv4 address, not {address!r}") from None
    hosts = _own_addresses()
    if not hosts:
        raise ValueError("this computer is on no network, so nobody could join: connect it first")
    return Listening(EVERYWHERE, port, hosts)


def _own_addresses() -> tuple[str, ...]:
    """The likeliest first: real adapters before virtual ones, and then by their default route."""
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    routes = default_routes()
    found = [
        (_is_virtual(name, a.address, a.netmask), _route_rank(name, a.address, routes), a.address)
        for name, addresses in psutil.net_if_addrs().items()
        for a in addresses
        if name in up and a.family == socket.AF_INET and not IPv4Address(a.address).is_loopback
    ]
    return tuple(address for *_, address in sorted(found, key=lambda item: item[:2]))


def _is_virtual(name: str, address: str, netmask: str | None) -> bool:
    has_no_neighbours = netmask == "255.255.255.255"  # A tunnel, whatever it is called.
    return bool(_VIRTUAL.search(name)) or has_no_neighbours or IPv4Address(address).is_link_local


def _route_rank(name: str, address: str, routes: list[str]) -> tuple[bool, bool, int]:
    """Of two adapters with a default route Wi-Fi wins, since a VPN can pass for "Ethernet 3"."""
    places = [place for place, adapter in enumerate(routes) if adapter in (name, address)]
    return not places, not _WIRELESS.search(name), min(places, default=0)
