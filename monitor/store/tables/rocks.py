"""The reservoir's fluids and rocks."""

from monitor.store.tables.declare import real, result_table, whole, words

_FLUIDS = {"brine": "brine", "co2": "CO2", "oil": "oil, with its gas; empty without `oil_gravity`", "gas": "free gas"}

result_table(
    "fluids",
    "The pore fluids at the reservoir's temperature, against pressure",
    real("pressure", "Pore pressure, MPa"),
    *(
        real(f"{name}_{quantity}", f"{meaning} of {fluid}", null=True)
        for name, fluid in _FLUIDS.items()
        for quantity, meaning in (("modulus", "Adiabatic bulk modulus (GPa)"), ("density", "Density (kg/m3)"))
    ),
)
result_table(
    "rocks",
    "The reservoir's layers at the baseline, between the half-spaces `above` and `below`",
    whole("layer", "Counted from 0, the half-space above"),
    words("name", "Of the bed"),
    real("top", "Depth, m; empty for the half-space above", null=True),
    real("thickness", "m; empty for the half-spaces", null=True),
    real("vp", "P velocity, m/s"),
    real("vs", "S velocity, m/s"),
    real("density", "kg/m3"),
    words("origin", "Where the velocities and the density come from"),
    real("porosity", "Effective porosity; 0 for a layer that does not change"),
    real("shale", "Clay's share of the solid", null=True),
    real("mineral_modulus", "Bulk modulus of the solid, with its clay, GPa; for porous layers", null=True),
    real("dry_modulus", "Bulk modulus of the dry rock, GPa; for porous layers", null=True),
    real("shear_modulus", "GPa"),
    real("oil_saturation", "For porous layers", null=True),
    real("gas_saturation", "For porous layers", null=True),
    real("co2_saturation", "For porous layers; brine fills the rest", null=True),
    real("pore_pressure", "MPa"),
    real("confining_pressure", "MPa"),
    words("mixing", "`uniform`, `patchy` or `brie`"),
    real("brie_exponent", "Used by `brie` alone"),
)
result_table(
    "dry_frames",
    "How the porous layers' dry moduli follow pore pressure",
    whole("layer", "As in `rocks`"),
    real("dp", "Rise in pore pressure, MPa"),
    real("bulk_ratio", "Dry bulk modulus over its baseline value"),
    real("shear_ratio", "Shear modulus over its baseline value"),
    public=False,
)
