"""The MIP back ends behind CVXPY: how to set each one's limits, and how far to believe what it says."""

import re
from abc import ABC, abstractmethod
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from ringnet import InputError
from ringnet.solver.flow.job import INCUMBENTS_FILE, BackendAnswer, BackendJob, Status
from ringnet.solver.protocol import SolverError

DEFAULT_BACKEND = "highs"

_NUMBER = r"\d+(?:\.\d*)?(?:e[-+]?\d+)?"
_INT32_MAX = 2**31 - 1


class Backend(ABC):
    name: str
    cvxpy_name: str
    package: str
    log_bound: re.Pattern[str] | None = None  # finds a proved lower bound in a line of the log
    log_precision = 1e-9  # the relative rounding error of that number
    answers_interrupt = False  # on SIGINT it stops and hands over its best design
    errs_when_stopped = False  # a limit or SIGINT can make it report a proof that it does not have
    reserve = 0.01  # the share of the time that is kept back for it to finish in

    @abstractmethod
    def options(self, job: BackendJob, seconds: float, folder: Path) -> dict[str, Any]:
        """The solver options for CVXPY."""

    @abstractmethod
    def read(self, job: BackendJob, raw: dict[str, Any]) -> BackendAnswer:
        """Interpret the result of CVXPY's `solve_via_data`. `x` holds all columns, in the back end's order."""

    def bound_in(self, line: str) -> float | None:
        match = self.log_bound.match(line) if self.log_bound else None
        return float(match[1]) * (1 - self.log_precision) if match else None

    def _status(self, reported: str, known: dict[str, Status]) -> Status:
        if reported not in known:
            raise SolverError(f'it ended with status "{reported}"')
        return known[reported]


class Highs(Backend):
    name, cvxpy_name, package = "highs", "HIGHS", "highspy"
    log_bound = re.compile(rf"\s*[A-Za-z]?(?:\s+\d+[km]?){{3}}\s+[\d.]+%\s+({_NUMBER})\s")

    def options(self, job: BackendJob, seconds: float, folder: Path) -> dict[str, Any]:
        return {
            "time_limit": seconds,
            "mip_rel_gap": job.gap,  # the default of 1e-4 is no proof
            "mip_abs_gap": 0.0,
            "random_seed": job.seed % _INT32_MAX,
            "threads": job.threads,
            "mip_min_logging_interval": 1.0,
            "mip_improving_solution_save": True,
            "mip_improving_solution_report_sparse": True,
            "mip_improving_solution_file": str(folder / INCUMBENTS_FILE),
        }

    def read(self, job: BackendJob, raw: dict[str, Any]) -> BackendAnswer:
        known: dict[str, Status] = {
            "kOptimal": "solved",
            "kInfeasible": "infeasible",
            "kUnboundedOrInfeasible": "infeasible",  # every variable is bounded
            "kTimeLimit": "stopped",
        }
        status = self._status(raw["model_status"], known)
        return BackendAnswer(status, np.array(raw["solution"].col_value), raw["info"].mip_dual_bound)


class Glpk(Backend):
    name, cvxpy_name, package = "glpk", "GLPK_MI", "cvxopt"
    log_bound = re.compile(rf"\+\s*\d+: (?:mip =|>>>>>) .* >=\s+({_NUMBER})\s")
    reserve = 0.05  # its clock starts again after the first LP

    def options(self, job: BackendJob, seconds: float, folder: Path) -> dict[str, Any]:
        milliseconds = int(min(1000 * seconds + 1, _INT32_MAX))  # a float would be ignored without a word
        return {"tm_lim": milliseconds, "mip_gap": job.gap, "tol_obj": 1e-9, "out_frq": 1000, "br_tech": "GLP_BR_PCH"}

    def read(self, job: BackendJob, raw: dict[str, Any]) -> BackendAnswer:
        # CVXPY reports a limit without a design and a failure alike. Neither is a proof, so both count as stopped.
        known: dict[str, Status] = {"optimal": "solved", "infeasible": "infeasible"}
        status = known.get(raw["status"], "stopped")
        x = np.ravel(raw["primal"]) if "primal" in raw else None
        return BackendAnswer(status, x, raw["value"] if status == "solved" else None)


class Cbc(Backend):
    name, cvxpy_name, package = "cbc", "CBC", "cylp"
    log_bound = re.compile(rf"Continuous objective value is ({_NUMBER}) ")  # later lines may be about sub-problems
    log_precision = 1e-5
    answers_interrupt = True
    errs_when_stopped = True
    reserve = 0.05

    def options(self, job: BackendJob, seconds: float, folder: Path) -> dict[str, Any]:
        return {"maximumSeconds": seconds, "allowableFractionGap": job.gap, "logLevel": 1}

    def read(self, job: BackendJob, raw: dict[str, Any]) -> BackendAnswer:
        known: dict[str, Status] = {"optimal": "solved", "infeasible": "infeasible"}
        status = known.get(raw["status"], "stopped")
        bound = raw["value"] * (1 - job.gap) if status == "solved" else None  # it calls a gap limit optimal too
        return BackendAnswer(status, np.array(raw["primal"]), bound)


class Scip(Backend):
    name, cvxpy_name, package = "scip", "SCIP", "pyscipopt"
    log_bound = re.compile(rf".*\| ({_NUMBER}) \|\s+(?:--|{_NUMBER})\s+\|\s*(?:Inf|Large|[\d.]+%)\s*\|[^|]*$")
    log_precision = 1e-6
    answers_interrupt = True

    def options(self, job: BackendJob, seconds: float, folder: Path) -> dict[str, Any]:
        return {
            "limits/time": min(seconds, 1e20),
            "limits/gap": job.gap,
            "randomization/randomseedshift": job.seed % _INT32_MAX,
        }

    def read(self, job: BackendJob, raw: dict[str, Any]) -> BackendAnswer:
        known: dict[str, Status] = {
            "optimal": "solved",
            "gaplimit": "solved",
            "infeasible": "infeasible",
            "inforunbd": "infeasible",  # every variable is bounded
            "timelimit": "stopped",
            "userinterrupt": "stopped",
        }
        status = self._status(raw["scip_status"], known)
        return BackendAnswer(status, raw.get("primal"), raw["model"].getDualbound())


BACKENDS = {backend.name: backend for backend in (Highs(), Glpk(), Cbc(), Scip())}


def backend_named(name: str | None) -> Backend:
    """The installed back end of that name, in any letter case, or the default."""
    wanted = (name or DEFAULT_BACKEND).lower()
    backend = next((b for b in BACKENDS.values() if wanted in (b.name, b.cvxpy_name.lower())), None)
    if backend is None:
        raise InputError(f'there is no back end "{name}"; choose from {", ".join(BACKENDS)}')
    if find_spec(backend.package) is None:
        requirement = "'ringnet[scip]'" if backend.name == "scip" else backend.package
        raise InputError(f"the back end {backend.name} needs {backend.package}: pip install {requirement}")
    return backend
