"""Headless Chromium, driven over a pipe by its DevTools protocol. It reaches no network."""

import base64
import io
import json
import os
import select
import subprocess
import tempfile
from contextlib import contextmanager

import numpy as np
from PIL import Image

from tests.desktop import need, wait_for

FLAGS = [
    *("--headless", "--remote-debugging-pipe", "--no-first-run", "--disable-dev-shm-usage"),
    *("--disable-background-networking", "--disable-component-update"),
    "--disable-gpu-compositing",  # or SwiftShader would draw the whole screen, at every change
    *("--disable-extensions", "--disable-sync", "--disable-back-forward-cache"),
    "--host-resolver-rules=MAP * ~NOTFOUND",
    *("--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--force-color-profile=srgb"),
]


class Browser:
    def __init__(self, process):
        self._process, self._unread, self._count, self._session = process, b"", 0, {}
        self._loaded = self._query = None
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", **target, flatten=True)
        self.call("Emulation.setDefaultBackgroundColorOverride", color=dict.fromkeys("rgba", 0))
        self.resize((320, 240))

    def call(self, method, **params):
        self._count += 1
        message = {"id": self._count, "method": method, "params": params, **self._session}
        self._process.stdin.write(json.dumps(message).encode() + b"\0")
        while (answer := self._next()).get("id") != self._count:
            pass
        assert "error" not in answer, answer
        return answer["result"]

    def evaluate(self, script):
        answer = self.call("Runtime.evaluate", expression=script, returnByValue=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def resize(self, size, density=1, *, is_phone=False):
        sides = dict(zip(("width", "height"), size, strict=True))
        self.call(
            "Emulation.setDeviceMetricsOverride",
            **sides,
            deviceScaleFactor=density,
            mobile=is_phone,
        )
        self.call("Emulation.setTouchEmulationEnabled", enabled=is_phone, maxTouchPoints=2)

    def open(self, page, fragment=""):
        """Returns once the page has drawn. Loading is slow, so the last page is only sent there."""
        text, mark = page.read_bytes(), json.dumps(fragment and f"#{fragment}")
        if text == self._loaded:
            self.evaluate(f"""document.activeElement.blur();
                history.replaceState(null, "", location.search + {mark});
                dispatchEvent(new HashChangeEvent("hashchange"))""")
        else:  # A query of its own makes it a new page, even if the file has the same name.
            self._loaded, self._query = text, f"?{self._count}"
            self.call("Page.navigate", url=page.as_uri() + self._query + json.loads(mark))
        script = f"""location.search === "{self._query}" && (
            document.body?.dataset.drawn === location.hash && "drawn")"""
        return wait_for(lambda: self.evaluate(script), "the page", seconds=120)

    def forget(self):
        """The next page is loaded afresh."""
        self._loaded = None

    def screenshot(self):
        data = base64.b64decode(self.call("Page.captureScreenshot")["data"])
        return np.asarray(Image.open(io.BytesIO(data)).convert("RGBA"))

    def _next(self):
        while b"\0" not in self._unread:
            assert select.select([self._process.stdout], [], [], 120)[0], "Chromium hangs"
            more = self._process.stdout.read(1 << 20)
            assert more, "Chromium has ended"
            self._unread += more
        message, _, self._unread = self._unread.partition(b"\0")
        return json.loads(message)


@contextmanager
def browser(*more_flags):
    need("chromium")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        # As root, as in CI, it starts only without its sandbox.
        flags = [*FLAGS, f"--user-data-dir={profile}", *["--no-sandbox"] * (os.geteuid() == 0)]
        # The protocol runs on descriptors 3 and 4. Chromium ends when they close.
        command = ["sh", "-c", 'exec chromium "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh"]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
        with subprocess.Popen([*command, *flags, *more_flags], **pipes) as process:
            try:
                yield Browser(process)
            finally:
                process.terminate()
