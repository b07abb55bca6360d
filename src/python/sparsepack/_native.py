"""Loads the two libraries, and declares the part of include/sparsepack that the package uses."""
from __future__ import annotations

import ctypes
import os
from ctypes import c_char_p, c_double, c_int32, c_int64, c_size_t, c_uint32, c_uint64, c_void_p
from pathlib import Path
from typing import Any

ABI = 1
FLOAT64 = 2
OPTIMIZER_CONCURRENT = 1
ERROR_OPTIMIZER = 7

ROLES = {"bodies": 0, "holes": 1, "keep_solid": 2}
SEARCHES = {"hopping": 0, "multistart": 1}
FORMS = {"penalty": 1, "constrained": 2, "exact_penalty": 3}
SURFACES = {"hollowed": 0, "part": 1, "voids": 2}
AXES = {"x": 1, "y": 2, "z": 4}
FAULTS = {"voids": 1, "layout": 2, "claim": 4}
OUTCOMES = {1: "solved", 2: "does_not_fit", 3: "unbalanced"}
STOP_REASONS = {0: "effort", 1: "time_limit", 2: "stop_at", 3: "cancelled"}


class Sized(ctypes.Structure):
    """A struct that starts with its own size."""

    _fields_: list[tuple[str, Any]] = [("size", c_uint32)]

    def __init__(self, **fields: Any) -> None:
        super().__init__(size=ctypes.sizeof(self), **fields)


class spk_part_info(Sized):
    _fields_ = [("volume", c_double), ("mass", c_double), ("centroid", c_double * 3),
                ("inertia", c_double * 9), ("lower", c_double * 3), ("upper", c_double * 3)]


class spk_progress(Sized):
    _fields_ = [("done", c_double), ("seconds", c_double), ("clearance", c_double),
                ("removed_fraction", c_double)]


class spk_report(Sized):
    _fields_ = [("outcome", c_int32), ("stopped_by", c_int32), ("seconds", c_double), ("clearance", c_double),
                ("pair_clearance", c_double), ("body_clearance", c_double), ("obstacle_clearance", c_double),
                ("tightest_pair", c_int64 * 2), ("tightest_to_wall", c_int64), ("part_volume", c_double),
                ("part_mass", c_double), ("part_centroid", c_double * 3), ("part_inertia", c_double * 9),
                ("removed_fraction", c_double), ("mass", c_double), ("center_of_mass", c_double * 3),
                ("inertia", c_double * 9), ("imbalance", c_double), ("balance_tolerance", c_double)]


class spk_verdict(Sized):
    _fields_ = [("faults", c_uint32), ("outcome", c_int32), ("stopped_by", c_int32), ("seconds", c_double),
                ("merit", c_double), ("message", ctypes.c_char * 2048)]


ProgressCallback = ctypes.CFUNCTYPE(c_int32, c_void_p, ctypes.POINTER(spk_progress))
MinimizeCallback = ctypes.CFUNCTYPE(c_int32, c_void_p, c_void_p, c_void_p)


class spk_optimizer(Sized):
    _fields_ = [("form", c_int32), ("name", c_char_p), ("user", c_void_p), ("minimize", MinimizeCallback),
                ("flags", c_uint32), ("max_variables", c_uint32)]


# A prototype is the result's letter, a colon, and a letter for each argument.
TYPES = {"": None, "p": c_void_p, "s": c_char_p, "d": c_double, "i": c_int32, "u": c_uint32, "U": c_uint64,
         "z": c_size_t}
HANDLE = {"create": "i:pp", "free": ":p", "message": "s:p"}
CORE_PROTOTYPES = {
    "spk": {"version_string": "s:", "status_string": "s:i", "solve": "i:ppppp", "hollow": "i:ppppp",
            "measure": "i:ppppzp", "optimizer_find": "p:s"},
    "spk_domain": {**HANDLE, "add_box": "i:pippp", "add_sphere": "i:pidp", "add_cylinder": "i:piddpp",
                   "add_cone": "i:pidddpp", "add_polyhedron": "i:pipzpp", "add_mesh": "i:pipdpp",
                   "set_density": "i:pd", "set_mass": "i:pdp", "set_solid_mass": "i:pzd",
                   "solid_count": "z:p", "warning_count": "z:p", "warning": "s:pz", "get_info": "i:pp",
                   "get_depths": "i:ppzp", "find_largest_ball": "i:ppp"},
    "spk_mesh": {**HANDLE, "set": "i:ppizzpz", "build": "i:pppid", "vertex_count": "z:p",
                 "triangle_count": "z:p", "vertices": "p:p", "indices": "p:p"},
    "spk_spheres": {**HANDLE, "add": "i:pdzd", "add_array": "i:pppz", "count": "z:p", "radii": "p:p"},
    "spk_fill": {**HANDLE, "set_wall": "i:pd", "set_min_radius": "i:pd", "set_max_radius": "i:pd",
                 "set_fraction": "i:pd"},
    "spk_balance": {**HANDLE, "set_point": "i:pp", "set_tolerance": "i:pd", "set_axes": "i:pu"},
    "spk_options": {**HANDLE, "set_seed": "i:pU", "set_threads": "i:pu", "set_effort": "i:pd",
                    "set_time_limit": "i:pd", "set_stop_at": "i:pd", "set_search": "i:pi",
                    "set_starts": "i:pu", "set_optimizer": "i:ps", "set_plugin": "i:pp",
                    "set_parameter": "i:psd", "set_start": "i:pppz", "set_progress": "i:ppp",
                    "copy": "i:pp"},
    "spk_result": {**HANDLE, "cancel": "i:p", "get_report": "i:pp", "count": "z:p", "centers": "p:p",
                   "radii": "p:p"},
    "spk_problem": {"variable_count": "z:p", "should_stop": "i:p", "tolerance": "d:p",
                    "get_parameter": "i:psp", "objective": "i:pppp", "penalty": "i:pppp",
                    "exact_penalty": "i:pppp", "get_bounds": "i:ppp", "constraint_count": "z:p",
                    "constraints": "i:ppp", "jacobian_count": "z:p", "jacobian_structure": "i:ppp",
                    "jacobian": "i:ppp", "hessian_count": "z:p", "hessian_structure": "i:ppp",
                    "hessian": "i:ppdpp"},
}
IO_PROTOTYPES = {
    "spk_io": {**HANDLE, "warning_count": "z:p", "warning": "s:pz", "read_mesh": "i:psp",
               "check_output": "i:ps", "write": "i:pspp", "write_mesh": "i:psp", "read_job": "i:psp",
               "read_layout": "i:psp", "check_layout": "i:ppppp", "write_result": "i:pspp"},
    "spk_job": {"free": ":p", "domain": "p:p", "spheres": "p:p", "fill": "p:p", "balance": "p:p",
                "options": "p:p"},
    "spk_layout": {"free": ":p", "count": "z:p", "centers": "p:p", "radii": "p:p"},
}

FUNCTIONS: dict[str, Any] = {}


def load(name: str, prototypes: dict[str, dict[str, str]]) -> ctypes.CDLL:
    """Takes the library from SPARSEPACK_LIBRARY_DIR, or else the package's own, or else the system's."""
    soname = f"{name}.so.{ABI}"
    chosen = os.environ.get("SPARSEPACK_LIBRARY_DIR")
    path = Path(chosen or Path(__file__).parent, soname).absolute()
    try:
        library = ctypes.CDLL(str(path) if chosen or path.exists() else soname)
    except OSError as error:
        raise ImportError(f"sparsepack cannot load {soname}: {error}. "
                          "docs/python.md lists the system libraries that it needs.") from error
    for prefix, group in prototypes.items():
        for verb, prototype in group.items():
            function = FUNCTIONS[f"{prefix}_{verb}"] = getattr(library, f"{prefix}_{verb}")
            result, arguments = prototype.split(":")
            function.restype, function.argtypes = TYPES[result], [TYPES[letter] for letter in arguments]
    return library


# The core comes first, so that the file library finds it loaded already.
core = load("libsparsepack", CORE_PROTOTYPES)
io = load("libsparsepack-io", IO_PROTOTYPES)
