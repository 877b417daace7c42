"""VSP-CDP images and their maps."""

from monitor.store.tables.declare import position, real, result_table, waveforms, whole

waveforms("image", "The VSP-CDP image in two-way time, in units of a reflection coefficient; 0 where nothing is lit")
waveforms("depth_image", "The VSP-CDP image in depth; a millisecond of the file's time axis stands for a metre")
waveforms("image_fold", "How many traces have their reflection point in each bin of the image, at each two-way time")
waveforms("image_difference", "The monitor's image less the baseline's, in two-way time")
waveforms("calibrated_image", "The VSP-CDP image at the surface-seismic volume's times, phase and amplitudes")

result_table(
    "image_map",
    "The image in a window around the top of the reservoir",
    *position(),
    whole("fold", "Traces whose reflection point lies in the bin; 0 if its neighbours fill it"),
    real("amplitude", "Rms amplitude"),
    real("peak_time", "Two-way time at which the envelope is largest, s"),
    real("peak_depth", "Depth at that time, m; among thin beds it need not be the top's"),
    real(
        "top_depth", "Depth of the reservoir's top, by matching the logs' synthetic, m; absent without logs", null=True
    ),
    kind="map",
)

result_table(
    "image_changes",
    "How the monitor's image differs from the baseline's, in a window around the top of the reservoir",
    *position(),
    real("baseline_amplitude", "Rms amplitude of the baseline"),
    real("monitor_amplitude", "Rms amplitude of the monitor"),
    real("d_amplitude", "The monitor's less the baseline's"),
    real("difference_amplitude", "Rms amplitude of the difference image"),
    real("nrms", "Normalised rms difference, from 0 to 2"),
    real("time_shift", "Time by which the monitor's reflection is later, s"),
    whole("fold", "The lower of the two surveys' folds"),
    kind="map",
)

result_table(
    "image_calibration",
    "What brings the baseline's image to the surface-seismic volume; every survey is given the same",
    real("time", "Two-way time in the volume, s"),
    real("shift", "Time by which the VSP's image is later, s"),
    real("gain", "Factor on the VSP's amplitudes"),
    real("phase", "Rotation of the VSP's image against the volume, degrees"),
)
