"""The plume of each monitor survey, and how it compares with the operator's own figures."""

from monitor.store.tables.declare import flag, position, real, result_table, whole, words

result_table(
    "plume",
    "The size and place of the CO2 that has come since the baseline",
    real("area", "Where CO2 is more likely than not, m2"),
    real("area_low", "The part of it where `p_co2` is at least 0.9, m2"),
    real("area_high", "With the adjoining ground where `p_co2` is above 0.1, m2"),
    real("mass", "Free CO2, tonnes"),
    real("mass_sd", "Its standard deviation, tonnes; empty with no plume", null=True),
    real("x", "Easting of the centre of mass, m; empty with no plume", null=True),
    real("y", "Northing of the centre of mass, m; empty with no plume", null=True),
    whole("patches", "Number of separate parts"),
    real("lit_area", "Where the survey can tell whether there is CO2, m2"),
    flag("beyond_lit_area", "The plume reaches the edge of that area, so its area and mass are lower limits"),
    real("injected", "Tonnes injected since the baseline; empty unless known for every injector", null=True),
    flag("mass_agrees", "`mass` is within two standard deviations of `injected`", null=True),
    real("outside_permit", "Area of the plume outside the permit boundary, m2; empty without one", null=True),
    real("permit_clearance", "Least distance to that boundary, m; 0 once it is crossed", null=True),
)
result_table(
    "plume_outline",
    "The plume's outline, a polygon for each part",
    real("area", "Within the polygon, m2"),
    words("wkt", "The polygon, as well-known text in the site's coordinates"),
    kind="shapes",
)
result_table(
    "plume_injectors",
    "Each injector's share of the plume: the part nearer to it than to any other that has injected",
    words("name", "Of the injector"),
    *position("injector"),
    flag("lit", "The survey can tell whether there is CO2 at the injector"),
    real("reach", "Distance to the farthest edge of its share, m; empty if it has none", null=True),
    real("bearing", "Of that edge, degrees clockwise from north", null=True),
    real("area", "Of its share, m2"),
    real("mass", "Of its share, tonnes"),
    flag("beyond_lit_area", "Its share reaches the edge of the lit area, so these are lower limits"),
    real("injected", "Tonnes injected since the baseline; empty if not given", null=True),
    words("note", "What had to be assumed about `injected`", null=True),
    kind="points",
)
result_table(
    "plume_gauges",
    "The estimated rise in pressure beside each gauge's",
    words("name", "Of the gauge"),
    *position("gauge"),
    real("dp_measured", "The gauge's rise between the two surveys, MPa; empty if no reading reaches them", null=True),
    real("dp", "The estimate in the gauge's cell, MPa; empty where pressure is not lit or not resolved", null=True),
    real("dp_sd", "Its standard deviation, MPa", null=True),
    flag("agrees", "The two are within two standard deviations", null=True),
    words("note", "What is lacking, or had to be assumed", null=True),
    kind="points",
)
result_table(
    "plume_predictions",
    "The plume against each model's predicted outline for the nearest date",
    words("name", "Of the model"),
    words("predicted_for", "The prediction's date, YYYY-MM-DD"),
    real("predicted_area", "m2"),
    real("predicted_lit_area", "The part of it that the survey sees, m2"),
    real("overlap", "Intersection over union, within the lit area; empty if both are empty there", null=True),
    real("unexpected_area", "Plume outside the prediction, m2"),
    real("missing_area", "Predicted and lit, but without CO2, m2"),
    words("wkt", "The predicted outline, as well-known text in the site's coordinates"),
    kind="shapes",
)
