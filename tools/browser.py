"""Real JupyterLab in headless Chromium, cut off from everything but loopback. For tests, benchmarks and authors."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import psutil
from playwright.sync_api import Page, sync_playwright

PATIENCE = 180  # seconds
_SETTINGS = {
    "@jupyterlab/notebook-extension/tracker": {"windowingMode": "none"},  # keep every cell in the page
    "@jupyterlab/apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


@dataclass(frozen=True)
class Lab:
    """A running server."""

    url: str
    token: str


def find_chromium() -> str | None:
    """The browser named by the CHROMIUM variable, or one on the PATH."""
    names = [os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium(width: int = 1280, height: int = 720) -> Iterator[Page]:
    """A page whose every request beyond loopback goes to a proxy that does not exist."""
    offline = ["--proxy-server=http://127.0.0.1:9", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=[*offline, "--disable-quic"])
        try:
            page = browser.new_page(viewport={"width": width, "height": height})
            page.set_default_timeout(PATIENCE * 1000)
            yield page
        finally:
            browser.close()


@contextmanager
def jupyter_lab(folder: Path, command: list[str] | None = None, *, stock: bool = False) -> Iterator[Lab]:
    """JupyterLab serving `folder`, with our settings or the `stock` ones. `command` is another way to start it."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        home = Path(name)
        for plugin, values in () if stock else _SETTINGS.items():
            path = home / "lab" / "user-settings" / f"{plugin}.jupyterlab-settings"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(json.dumps(values))
        server = {"ip": "127.0.0.1", "port": 20000 + secrets.randbelow(20000), "allow_root": True}
        lab = {"expose_app_in_browser": True, "open_browser": False, "extension_manager": "readonly"}
        (home / "jupyter_server_config.json").write_text(json.dumps({"ServerApp": server}))
        (home / "jupyter_lab_config.json").write_text(json.dumps({"LabApp": lab}))
        private = dict.fromkeys(["JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR"], name)
        with (home / "log").open("w") as log:
            process = psutil.Popen(
                command or [sys.executable, "-m", "jupyterlab"],
                cwd=folder,
                env={**os.environ, **private},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        try:
            yield _wait_for_server(home, process)
        finally:
            family = [process, *process.children(recursive=True)] if process.poll() is None else []
            for member in family:
                if member.is_running():
                    member.kill()
            process.wait()


def _wait_for_server(home: Path, process: psutil.Popen) -> Lab:
    deadline = time.monotonic() + 3 * PATIENCE  # the command may have to install the course first
    while process.poll() is None and time.monotonic() < deadline:
        if "is running at" in (home / "log").read_text(errors="replace"):
            server = json.loads(next(home.glob("jpserver-*.json")).read_text())
            return Lab(server["url"], server["token"])
        time.sleep(0.2)
    raise RuntimeError(f"JupyterLab did not start:\n{(home / 'log').read_text(errors='replace')}")


def open_notebook(page: Page, lab: Lab, name: str) -> None:
    """Open a notebook alone in the window, and wait for its kernel."""
    page.goto(f"{lab.url}lab/tree/{name}?token={lab.token}&reset")
    page.wait_for_function("window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus === 'idle'")
    page.evaluate("jupyterapp.shell.collapseLeft()")


def command(page: Page, name: str) -> None:
    """Carry out one of JupyterLab's menu commands, and wait until it is done."""
    page.evaluate("async name => { await jupyterapp.commands.execute(name) }", name)


def run_all(page: Page) -> None:
    """Run every cell of the open notebook."""
    command(page, "notebook:run-all-cells")
    page.wait_for_function("jupyterapp.shell.currentWidget.sessionContext.kernelDisplayStatus === 'idle'")


def screens(page: Page) -> Iterator[int]:
    """Scroll through the open notebook, pausing at each screenful."""
    panel = page.locator(".jp-NotebookPanel:visible .jp-WindowedPanel-outer")
    page.wait_for_timeout(2000)
    end = panel.evaluate(
        "p => p.scrollTop + [...p.querySelectorAll('.jp-Cell')].at(-1).getBoundingClientRect().bottom - 100"
    )
    for top in range(0, int(end), panel.evaluate("p => p.clientHeight") - 60):
        panel.evaluate("(p, top) => p.scrollTo(0, top)", top)
        page.wait_for_timeout(700)
        yield top
