"""The colours of the app and the report. Series are Okabe and Ito's and scales ColorBrewer's: colour-blind safe."""

INK, MUTED, RULE, SURFACE, ACCENT = "#1c2733", "#5d6b7a", "#dfe4ea", "#f3f5f8", "#0b5c8a"
UNLIT, HATCH = "#cdd3da", "#8793a0"
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9"
SERIES = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY)

# White stands for no change in the first three, and none of them comes near the grey of unlit ground.
CO2 = ("#ffffff", "#fee391", "#fe9929", "#cc4c02", "#662506")
SIGNED = ("#053061", "#2166ac", "#92c5de", "#ffffff", "#f4a582", "#b2182b", "#67001f")
AMOUNT = ("#ffffff", "#c7e9b4", "#41b6c4", "#225ea8", "#081d58")
LEVEL = ("#440154", "#3b528b", "#21918c", "#5ec962", "#fde725")  # viridis, for values that have no natural zero
DOUBT = ("#ffffff", "#fcc5c0", "#f768a1", "#ae017e", "#49006a")
SEISMIC = ("#b2182b", "#ffffff", "#10202f")  # troughs red, peaks black
