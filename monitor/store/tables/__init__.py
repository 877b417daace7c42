"""The schema: `core` holds surveys and versions, and every other module the results of one domain."""

import importlib
import pkgutil

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")
