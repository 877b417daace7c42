"""Sizes beyond which input is refused. Each lies well above any real survey."""

MAX_MAP_CELLS = 1_000_000
MAX_TRACES = 10_000_000  # in a survey
MAX_SAMPLES = 1_000_000  # in a trace
MIN_SAMPLE_INTERVAL, MAX_SAMPLE_INTERVAL = 1e-6, 0.1  # s
MAX_TABLE_ROWS = 5_000_000  # in a table or a LAS file
MAX_TEXT_BYTES = 300_000_000  # in a table, a LAS file or a settings file
MAX_DELAY = 60.0  # s, between the shot and the first sample
MAX_DEPTH = 20_000.0  # m
MAX_IMAGE_SAMPLES = 50_000_000  # bins times samples in a VSP-CDP image
MAX_OFFSET = 20_000.0  # m, from the wellhead to a source
