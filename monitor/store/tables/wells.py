"""What is known of a well apart from its surveys."""

from monitor.store.tables.declare import real, result_table

_MD, _DEPTH = "Measured depth, m", "True vertical depth below the well's elevation, m"

result_table(
    "path",
    "The stations of the well's path, by minimum curvature; past the last one it goes straight on",
    real("md", _MD),
    real("depth", _DEPTH),
    real("north", "From the wellhead, m"),
    real("east", "From the wellhead, m"),
    real("inclination", "From straight down, degrees"),
    real("azimuth", "Clockwise from north, degrees"),
)
result_table(
    "logs",
    "The well's logs at the depths of their file, empty where that has a null",
    real("md", _MD),
    real("depth", _DEPTH),
    real("vp", "P velocity, m/s", null=True),
    real("vs", "S velocity, m/s", null=True),
    real("density", "kg/m3", null=True),
    real("gamma_ray", "API units", null=True),
    real("porosity", "Effective porosity, or else total, as a fraction", null=True),
    real("shale", "Shale or clay volume, as a fraction", null=True),
)
result_table(
    "checkshots",
    "The well's check shots; a repeated level has a row for each time",
    real("md", _MD),
    real("depth", _DEPTH),
    real("time", "One-way vertical time from the table's own datum, s"),
)
