"""Start Streamlit with this app's settings. They are all given here, so an installed wheel needs no config file."""

import ipaddress
import os
import socket
import sys
import threading
import webbrowser
from pathlib import Path

from app import palette
from monitor.errors import InputError
from monitor.site.loading import SITE_FILE

USUAL_PORTS = range(8501, 8601)

_BROWSER_DELAY = 2.0  # s that the server is given to start
_OPTIONS = {
    "browser.gatherUsageStats": "false",
    "server.headless": "true",  # which also keeps Streamlit from asking for an e-mail address
    "logger.hideWelcomeMessage": "true",  # it asks an outside server for this machine's address
    "logger.level": "warning",
    "logger.enableRich": "false",
    "global.developmentMode": "false",
    "server.fileWatcherType": "none",
    "runner.magicEnabled": "false",
    "runner.postScriptGC": "false",
    "client.toolbarMode": "minimal",
    "client.showErrorLinks": "false",
    "client.disableDataExport": "true",  # a table's own CSV would hand text to a spreadsheet as a formula
    "theme.base": "light",
    "theme.primaryColor": palette.ACCENT,
    "theme.textColor": palette.INK,
    "theme.secondaryBackgroundColor": palette.SURFACE,
    "theme.borderColor": palette.RULE,
    "theme.baseFontSize": "15",
    "theme.baseRadius": "6px",
    "theme.paddingTop": "0",
}


def serve(folder: Path, host: str, port: int | None, read_only: bool) -> None:
    """Serve a site until the process is stopped."""
    if not (folder / SITE_FILE).is_file():
        raise InputError(
            f"{folder / SITE_FILE} does not exist. Give the site's folder with --site, start one with `vspmon init`, "
            "or try `vspmon demo`."
        )
    address, port = _free_address(host, port)
    options = _OPTIONS | {"server.address": host, "server.port": str(port)}
    if read_only:
        options["client.showErrorDetails"] = "none"
    os.environ.setdefault("STREAMLIT_SERVER_MAX_UPLOAD_SIZE", "2000")
    if address.is_loopback:
        # Otherwise any web page could reach the app, through a name of its own that points at this machine.
        os.environ.setdefault("STREAMLIT_SERVER_ALLOWED_HOSTS", f"localhost 127.0.0.1 ::1 {host}")
    else:
        rights = "see the site" if read_only else "change the site and list this machine's files"
        print(f"Warning: there is no login, so anyone who can reach {host} can {rights}.", file=sys.stderr)

    shown = "127.0.0.1" if address.is_unspecified else f"[{host}]" if ":" in host else host
    url = f"http://{shown}:{port}"
    print(f"The app is at {url}. Stop it with Ctrl+C.", flush=True)
    if sys.stdout.isatty() and (sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys()):
        threading.Timer(_BROWSER_DELAY, webbrowser.open, [url]).start()

    from streamlit.web import cli

    flags = [f"--{name}={value}" for name, value in options.items()]
    arguments = [str(folder.resolve()), *(["--read-only"] if read_only else [])]
    cli.main(["run", str(Path(__file__).with_name("main.py")), *flags, "--", *arguments], standalone_mode=False)


def _free_address(host: str, port: int | None) -> tuple[ipaddress.IPv4Address | ipaddress.IPv6Address, int]:
    """The host's address, and the given port or else the first usual one on which nothing listens."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for candidate in USUAL_PORTS if port is None else [port]:
        try:
            with socket.create_server((host, candidate), family=family) as trial:
                return ipaddress.ip_address(trial.getsockname()[0]), candidate
        except OSError as error:
            cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "No such address"
    raise InputError(f"The app cannot listen on {host}, port {candidate}. {cause}. Give another --port or --host.")
