"""The system's Firefox, driven over WebDriver BiDi: Playwright drives only its own build."""

import asyncio
import json
import os
import re
import shutil
import subprocess
import tempfile
from base64 import b64decode
from contextlib import asynccontextmanager
from pathlib import Path

from tornado.websocket import websocket_connect

from tests.rig import PATIENCE, PROBE

# Remote control turns most background requests off by itself. These turn off the rest, and with
# no name look-ups, nothing that is missed can leave the machine.
PREFERENCES = {
    "network.dns.disabled": True,
    "network.trr.mode": 5,
    "network.proxy.type": 0,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
    "app.normandy.enabled": False,
    "browser.newtabpage.enabled": False,
    "browser.region.network.url": "",
    "browser.startup.page": 0,
    "datareporting.policy.dataSubmissionEnabled": False,
    "dom.push.connection.enabled": False,
    "extensions.getAddons.cache.enabled": False,
    "media.gmp-manager.updateEnabled": False,
}


def executable():
    """The browser named by KDVLAB_FIREFOX, else the system's."""
    found = [os.environ.get("KDVLAB_FIREFOX"), *map(shutil.which, ("firefox-esr", "firefox"))]
    if not any(found):
        raise FileNotFoundError("Firefox is not installed: run `make browser`.")
    return next(filter(None, found))


@asynccontextmanager
async def firefox():
    """One tab of a fresh Firefox, until the block ends."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        lines = (f'user_pref("{key}", {json.dumps(value)});' for key, value in PREFERENCES.items())
        Path(folder, "user.js").write_text("\n".join(lines))
        log_path = Path(folder, "firefox.log")
        options = ["--headless", "--no-remote", "--profile", folder, "--remote-debugging-port", "0"]
        environment = os.environ | {"HOME": folder, "MOZ_REMOTE_SETTINGS_DEVTOOLS": "1"}
        with log_path.open("w") as log:
            process = subprocess.Popen(
                [executable(), *options], stdout=log, stderr=log, env=environment
            )
        try:
            address = await asyncio.wait_for(_address(process, log_path), PATIENCE)
            connection = await websocket_connect(f"{address}/session")
            yield await FirefoxTab(connection).start()
            connection.close()
        finally:
            process.terminate()
            process.wait(30)


async def _address(process, log_path):
    while process.poll() is None:
        if found := re.search(r"listening on (ws://\S+)\n", log_path.read_text()):
            return found[1]
        await asyncio.sleep(0.1)
    raise RuntimeError(f"Firefox did not start:\n{log_path.read_text()}")


class FirefoxTab:
    def __init__(self, connection):
        self._connection, self._sent = connection, 0
        self.complaints = []

    async def start(self):
        await self._call("session.new", capabilities={})
        await self._call("session.subscribe", events=["log.entryAdded"])
        await self._call("script.addPreloadScript", functionDeclaration=f"() => {{{PROBE}}}")
        self._context = (await self._call("browsingContext.create", type="tab"))["context"]
        size = {"width": 1366, "height": 768}
        await self._call("browsingContext.setViewport", context=self._context, viewport=size)
        return self

    async def open(self, url):
        await self._call(
            "browsingContext.navigate", context=self._context, url=url, wait="complete"
        )

    async def evaluate(self, expression):
        reply = await self._call(
            "script.evaluate",
            expression=f"(async () => JSON.stringify(await ({expression}) ?? null))()",
            target={"context": self._context},
            awaitPromise=True,
        )
        assert reply["type"] == "success", reply["exceptionDetails"]["text"]
        return json.loads(reply["result"]["value"])

    async def until(self, condition):
        await self.evaluate(
            f"new Promise((done) => setInterval(() => ({condition}) && done(), 20))"
        )

    async def screenshot(self):
        reply = await self._call("browsingContext.captureScreenshot", context=self._context)
        return b64decode(reply["data"])

    async def _call(self, method, **params):
        self._sent += 1
        request = {"id": self._sent, "method": method, "params": params}
        await self._connection.write_message(json.dumps(request))
        while True:
            message = json.loads(await asyncio.wait_for(self._connection.read_message(), PATIENCE))
            if message.get("id") == self._sent:
                assert message["type"] == "success", message
                return message["result"]
            if message.get("params", {}).get("level") in ("error", "warn"):
                self.complaints.append(message["params"]["text"])
