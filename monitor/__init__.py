"""Time-lapse VSP monitoring of CO2 storage."""
