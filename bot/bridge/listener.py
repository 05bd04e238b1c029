"""The UDP ports. They are on loopback only, because a datagram carries no key."""

import asyncio
import errno
import socket
from contextlib import suppress

from bot.bridge.console import Console
from bot.bridge.intake import BridgeIntake
from bot.bridge.loggers import changes_in
from core.refusal import Refusal

HOST = "127.0.0.1"
USUAL_PORTS = {2237: "WSJT-X, JTDX, MSHV", 2242: "JS8Call", 2333: "ADIF", 12060: "N1MM"}

_BUFFER = 1 << 22  # bytes, for a logger that sends its whole log at once. The system may give less


class _Listener(asyncio.DatagramProtocol):
    def __init__(self, port: int, intake: BridgeIntake, console: Console) -> None:
        self._port = port
        self._intake = intake
        self._console = console

    def datagram_received(self, data: bytes, addr: object) -> None:
        try:
            changes = changes_in(data)
        except Refusal as refusal:
            self._console.tell_state(f"{self._port} {refusal.key}", "bridge.on_port", port=self._port, problem=refusal)
            return
        for change in changes:
            self._intake.take(change)


async def listen(port: int, intake: BridgeIntake, console: Console) -> asyncio.DatagramTransport | None:
    """None if the port can't be had. It is never shared, since only one of two programs would get each QSO."""
    name = str(port)
    if port in USUAL_PORTS:
        name = f"{port} ({USUAL_PORTS[port]})"
    loop = asyncio.get_running_loop()
    try:
        transport, _ = await loop.create_datagram_endpoint(
            lambda: _Listener(port, intake, console), local_addr=(HOST, port)
        )
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            console.tell("bridge.port_taken", port=name)
        else:
            console.tell("bridge.port_refused", port=name, cause=error.strerror)
        return None
    with suppress(OSError):
        transport.get_extra_info("socket").setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _BUFFER)
    console.tell("bridge.listening", host=HOST, port=name)
    return transport
