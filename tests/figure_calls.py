"""One small, valid call of every public function that takes results or a command's tables."""

import functools

import numpy as np

import anisotropy as an
from calls import (
    ANGLES,
    DEPTHS,
    DIPS,
    EARLY,
    EAST,
    LINES,
    NORTH,
    ROCK,
    SHOTS,
    SONDES,
    SPEEDS,
    TIMES,
    ZONE,
    calls,
    name_of,
)


@functools.cache
def figure_calls(outputs):
    """`outputs` gives the folder of a command's results."""

    def table(command, name):
        return an.io.read_results(outputs(command) / f"{name}.csv")

    def result(name):
        function, arguments = calls()[name]
        return function(**arguments)

    plot, rows, section = an.plot, table("split", "splitting"), result("tubewave.prepare")
    planes = np.column_stack([DEPTHS, ANGLES, DIPS])
    plugs = {"pressure": [5, 9], "vp0": [3e3, 3.1e3], "vp45": [3.2e3] * 2, "vp90": [3.5e3] * 2}
    every = {
        an.io.read_results: {"path": outputs("split") / "splitting.csv"},
        an.catalog.summarize: {"table": rows, "grades": "AB"},
        plot.alford_line: {"line": table("alford", "line"), "gamma": table("alford", "gamma")},
        plot.borehole_directions: {"fast": ANGLES, "beds": planes, "fractures": planes}
        | {"counts": table("borehole", "fracture_counts")},
        plot.borehole_verdicts: {name: table("borehole", name) for name in ("intervals", "stress")}
        | {"beds": planes},
        plot.cracks_against_pressure: {"table": table("fabric", "cracks")},
        plot.dispersion: {"depths": {"600 m": result("borehole.sonic_log")[0]}},
        plot.fabric_against_pressure: {"table": table("fabric", "fabric")},
        plot.fabric_axes: {"table": table("fabric", "fabric")},
        plot.thomsen_against_pressure: {"table": an.jobs.fabric(plugs).tables["transverse"]},
        plot.fabric_shape: {"table": table("fabric", "fabric")},
        plot.fast_map: {"summary": table("split", "station_summary")},
        plot.fault_profiles: {"profiles": table("rays", "profiles")},
        plot.fracture_fit: {"result": result("fractures.fit")},
        plot.measurement: {"result": result("splitting.measure")[0], "sampling_rate": 100.0}
        | {"north": NORTH[0], "east": EAST[0], "components": ("1", "2"), "pick": 0.4},
        plot.moveout: {"table": table("reflect", "moveout")},
        plot.guided_modes: {"modes": result("rays.guided_modes")},
        plot.pick_fit: {"residuals": table("rays", "residuals")},
        plot.ray_section: {"model": ZONE, "sources": SHOTS, "receivers": SONDES, "waves": ["P"]},
        plot.ray_times: {"times": table("rays", "times"), "picks": table("rays", "residuals")},
        plot.reflection_coefficients: {"table": table("reflect", "coefficients").head(32)},
        plot.reflection_response: {"table": table("reflect", "response")},
        plot.roses: {"table": rows, "grades": "AB"},
        plot.sections: {"panels": {"fast": EARLY}, "traces": DIPS[:2], "times": TIMES},
        plot.sonic_log: {"log": table("sonic", "sonic")},
        plot.specimen: {"result": result("fabric.fit")[0], "directions": LINES}
        | {"velocities": SPEEDS[:, 0], "title": "$core$"},
        plot.splitting_against: {"table": rows, "variable": "time", "grades": "AB"},
        plot.stack: {"result": result("splitting.stack")},
        plot.tubewave_misfit: {"inversions": result("tubewave.invert"), "picks": planes[:, 1:]},
        plot.velocities: {"medium": ROCK},
        plot.vsp_fit: {"section": section, "fitted": section.traces / 2, "depths": DEPTHS},
        plot.vsp_section: {"section": section, "fan_velocity": 2000.0, "tube_velocity": 1400.0}
        | {"ratios": result("tubewave.measure_ratios")[:, 0]},
    }
    return {name_of(function): (function, arguments) for function, arguments in every.items()}
