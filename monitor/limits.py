"""Sizes beyond which input is refused. Each lies well above any real survey."""

MAX_MAP_CELLS = 1_000_000
