"""Starts `mu50 web`, and the browsers on PATH to look at it."""

import contextlib
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from emu.storage import cache

CHROMIUM = os.environ.get("MU50_CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
PULSEAUDIO = shutil.which("pulseaudio")
_FLAGS = ("disable-gpu", "disable-quic", "disable-background-networking", "disable-component-update", "disable-sync")


_FIREFOX_SETTINGS = """
user_pref("media.autoplay.default", 0);
user_pref("network.dns.disabled", true);
user_pref("network.proxy.type", 0);
user_pref("network.trr.mode", 5);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
user_pref("app.update.enabled", false);
user_pref("app.normandy.enabled", false);
user_pref("datareporting.policy.dataSubmissionEnabled", false);
user_pref("datareporting.healthreport.uploadEnabled", false);
user_pref("browser.safebrowsing.update.enabled", false);
user_pref("browser.newtabpage.enabled", false);
user_pref("browser.preonboarding.enabled", false);
user_pref("browser.aboutwelcome.enabled", false);
user_pref("browser.startup.homepage_override.mstone", "ignore");
user_pref("dom.push.connection.enabled", false);
user_pref("termsofuse.bypassNotification", true);
"""


def data_in(folder):
    """The environment variables that put the user's data in a folder, on each system."""
    return dict.fromkeys(("XDG_DATA_HOME", "HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"), str(folder))


@contextlib.contextmanager
def _running(command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextlib.contextmanager
def server(*arguments, data=None, **options):
    """Gives the process, with the page's address as its `url`. It keeps its work under `data`, never the user's."""
    command = [sys.executable, "-m", "emu", "web", "--port", "0", "--no-browser", *map(str, arguments)]
    with tempfile.TemporaryDirectory() as spare:
        environment = {"MU50_CACHE_DIR": str(next(cache.folders()))} | os.environ | data_in(data or spare)
        with _running(command, stdout=subprocess.PIPE, text=True, env=environment, **options) as process:
            process.url = process.stdout.readline().strip()
            yield process


@contextlib.contextmanager
def firefox(*arguments):
    """Gives its profile's folder. It may sound without a click, into a silent card of its own, and looks up no host."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        Path(folder, "user.js").write_text(_FIREFOX_SETTINGS)
        card = Path(folder, "card")
        own = {"PULSE_SERVER": f"unix:{card}", "XDG_RUNTIME_DIR": folder, "DBUS_SESSION_BUS_ADDRESS": "disabled:"}
        quietly = {
            "env": os.environ | data_in(folder) | own,
            "stdout": subprocess.DEVNULL,
            "stderr": subprocess.DEVNULL,
        }
        modules = ["-L", "module-null-sink norewinds=1", "-L", f"module-native-protocol-unix socket={card}"]
        with _running([PULSEAUDIO, "-n", "--exit-idle-time=-1", *modules], **quietly) as sound:
            while not card.exists() and sound.poll() is None:
                time.sleep(0.02)
            with _running([FIREFOX, "--headless", "--no-remote", "--profile", folder, *arguments], **quietly):
                yield folder


@contextlib.contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=[f"--{flag}" for flag in _FLAGS])
        with contextlib.closing(browser):
            yield browser
