"""Time-lapse VSP monitoring of CO2 storage.

The names in `__all__`, and the methods of the site that `open_site` returns, are the public Python interface. All else
in `monitor`, `ingest` and `app` is internal, and may change.
"""

import os
from typing import TYPE_CHECKING

from monitor.errors import VspmonError

if TYPE_CHECKING:
    from monitor.opened_site import Site

__all__ = ["VspmonError", "open_site"]


def open_site(path: str | os.PathLike[str] = ".") -> "Site":
    """Open the site in a folder, to read its results as DataFrames and GeoDataFrames."""
    from monitor.opened_site import Site  # here, so that importing any part of the package stays quick

    return Site(path)
