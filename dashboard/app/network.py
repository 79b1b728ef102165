"""Where the server listens, and which addresses it answers to."""

import socket
from dataclasses import dataclass
from ipaddress import IPv4Address

import psutil

LOOPBACK, EVERYWHERE = "127.0.0.1", "0.0.0.0"
# Containers, virtual machines and VPNs: students are unlikely to be behind these.
_VIRTUAL = ("docker", "br-", "bridge", "veth", "virbr", "vmnet", "vbox", "tun", "utun", "wg")


@dataclass(frozen=True)
class Listening:
    address: str
    port: int
    room_hosts: tuple[str, ...] = ()
    """This computer's addresses for others, the likeliest first. Empty outside a classroom."""

    @property
    def origins(self) -> list[str]:
        """Only pages from these may open a websocket."""
        return [f"{host}:{self.port}" for host in ("localhost", LOOPBACK, *self.room_hosts)]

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
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = [
        (name.lower().startswith(_VIRTUAL) or IPv4Address(a.address).is_link_local, a.address)
        for name, addresses in psutil.net_if_addrs().items()
        for a in addresses
        if name in up and a.family == socket.AF_INET and not IPv4Address(a.address).is_loopback
    ]
    return tuple(address for _, address in sorted(found, key=lambda item: item[0]))
