"""Hands a Program to SCIP: whole, or to its LP solver if nothing in it need be branched on."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, repeat
from pathlib import Path

import numpy as np
import pyscipopt
from pyscipopt.scip import PY_SCIP_LPPARAM, PY_SCIP_PARAMSETTING, Expr, ExprCons, Term

from highground.errors import HighgroundError

from ..formulation.matrix import Program, Rows
from ..inputs.arrays import Flags, Floats, Ints
from ..types import Status
from .scip_news import logged, report_bounds
from .stopping import StopRule
from .watch import stop_if_cancelled

_INFINITY = 1e20
_TOLERANCE = 1e-9
_MANY_BINARIES = 500
_GREATEST_FINE_COST = 1e5
_NOT_IN_LP = re.compile(r"[^A-Za-z0-9_.,()]")
_LONGEST_NAME = 200
_STATUSES: dict[str, Status] = {
    "optimal": "optimal",
    "gaplimit": "gap limit",
    "timelimit": "time limit",
    "sollimit": "time limit",
    "nodelimit": "time limit",
}
_SETTINGS = {
    "branching/relpscost/maxreliable": 1,  # strong branching is slow on these large relaxations
    "conflict/enable": False,
    "misc/usesymmetry": 0,
}
_WITHOUT_STRONG_BRANCHING = {"branching/pscost/priority": 100_000}
# Rows that start outside the relaxation join it when they are broken.
_LATE_ROWS = {
    "constraints/linear/sepafreq": 1,
    "constraints/linear/maxrounds": 3,
    "constraints/linear/maxsepacutsroot": 5000,
    "separating/maxcutsroot": 5000,
}


@dataclass(frozen=True)
class Answer:
    values: Floats
    bound: float
    status: Status


def branch_and_bound(
    program: Program, stop: StopRule, start: Floats | None, most_nodes: int = -1
) -> Answer | None:
    """The best solution found, or None if there is none.

    Without a start, the search runs past its limits until it has one solution.
    """
    scale = _scale_of(program)
    model, variables = _load(_times(program, scale))
    _tune(model, program)
    if start is not None:
        solution = model.createSol()
        for column in np.flatnonzero(start):
            model.setSolVal(solution, variables[column], start[column])
        model.addSol(solution)
    model.setParams({"limits/gap": stop.gap, "limits/absgap": scale * stop.slack})
    model.setParam("limits/time", min(stop.seconds_left, _INFINITY))
    model.setParam("limits/nodes", most_nodes)
    report_bounds(model, scale)
    with logged(model):
        model.optimizeNogil()
        if model.getStatus() in ("timelimit", "nodelimit") and not model.getNSols():
            model.setParams({"limits/time": _INFINITY, "limits/nodes": -1, "limits/solutions": 1})
            model.optimizeNogil()

    stop_if_cancelled()
    status = model.getStatus()
    if status == "userinterrupt":
        raise KeyboardInterrupt
    if status in ("infeasible", "inforunbd"):
        return None
    if status not in _STATUSES:
        raise HighgroundError(f"SCIP stopped without a plan, with the status {status}.")
    best, bound = model.getBestSol(), model.getDualbound()
    values = np.array([model.getSolVal(best, v) for v in variables[: program.binaries]])
    return Answer(values, bound / scale if bound > -_INFINITY else -np.inf, _STATUSES[status])


def _tune(model: pyscipopt.Model, program: Program) -> None:
    # The program comes reduced and strengthened, so SCIP's own presolve only costs time.
    model.setPresolve(PY_SCIP_PARAMSETTING.OFF)
    if not program.needs_cuts:
        model.setSeparating(PY_SCIP_PARAMSETTING.OFF)
    model.setHeuristics(PY_SCIP_PARAMSETTING.FAST)
    model.setParams(_SETTINGS)
    # The lives model's large clusters need strong branching to close their gaps.
    if not (program.needs_cuts or program.has_fine_costs or program.binaries > _MANY_BINARIES):
        model.setParams(_WITHOUT_STRONG_BRANCHING)
    if program.has_many_ties:
        model.setParams(_LATE_ROWS)


def _scale_of(program: Program) -> float:
    """SCIP takes a reduced cost below 1e-7 for 0, and complains if told to be finer."""
    if not program.has_fine_costs:
        return 1.0
    return max(1.0, _GREATEST_FINE_COST / float(np.abs(program.cost).max(initial=1.0)))


def _times(program: Program, factor: float) -> Program:
    return replace(program, cost=factor * program.cost, offset=factor * program.offset)


def solve_relaxation(program: Program, tie_cost: Floats | None = None) -> Floats | None:
    """An optimum with the binaries relaxed, or None. Of equal optima, the least `tie_cost`."""
    lp = _load_lp(program)
    lp.solve()
    if not lp.isOptimal():
        if lp.getDualRay() is None:
            raise HighgroundError("SCIP's LP solver could neither solve nor refute an assignment.")
        return None
    if tie_cost is not None:
        _keep_to_optima(lp)
        for column, cost in enumerate(tie_cost.tolist()):
            lp.chgObj(column, cost)
        lp.solve(dual=False)
        if not lp.isOptimal():
            raise HighgroundError("SCIP's LP solver lost an assignment while breaking its ties.")
    return np.array(lp.getPrimal())


class WarmRelaxation:
    """A relaxation that always has a solution, solved again and again from its last basis."""

    def __init__(self, program: Program, switches: Ints) -> None:
        """`switches` are the columns that each solve fixes at 0 or 1."""
        self._lp, self._switches = _load_lp(program), switches
        self._setting = np.full(len(switches), -1)

    def solve(self, setting: Flags) -> float:
        """The optimum, without the offset."""
        stop_if_cancelled()
        for at in np.flatnonzero(setting != self._setting).tolist():
            self._lp.chgBound(int(self._switches[at]), float(setting[at]), float(setting[at]))
        self._setting = setting.astype(np.intp)
        optimum = float(self._lp.solve())
        if not self._lp.isOptimal():
            raise HighgroundError("SCIP's LP solver could not solve an assignment.")
        return optimum

    def values(self) -> Floats:
        return np.array(self._lp.getPrimal())


def _load_lp(program: Program) -> pyscipopt.LP:
    stop_if_cancelled()
    rows = Rows.stack(program.blocks)
    lp = pyscipopt.LP()
    lp.setRealParam(PY_SCIP_LPPARAM.FEASTOL, _TOLERANCE)
    lp.setRealParam(PY_SCIP_LPPARAM.DUALFEASTOL, _TOLERANCE)
    if program.has_fine_costs:  # these come reduced, and presolve would double their time
        lp.setIntParam(PY_SCIP_LPPARAM.PRESOLVING, 0)
    infinity = lp.infinity()
    bounds = program.lower.tolist(), program.upper.tolist()
    lp.addCols([()] * len(program.cost), program.cost.tolist(), *bounds)
    sides = rows.lower.clip(min=-infinity).tolist(), rows.upper.clip(max=infinity).tolist()
    lp.addRows(_entries_by_row(rows), *sides)
    return lp


def _keep_to_optima(lp: pyscipopt.LP) -> None:
    """Fix each column and row that has a price. By complementary slackness, the optima remain."""
    values, sums = lp.getPrimal(), lp.getActivity()
    reduced_costs, duals = np.abs(lp.getRedcost()), np.abs(lp.getDual())
    for column in np.flatnonzero(reduced_costs > _TOLERANCE).tolist():
        lp.chgBound(column, values[column], values[column])
    for row in np.flatnonzero(duals > _TOLERANCE).tolist():
        lp.chgSide(row, sums[row], sums[row])


def write_lp(program: Program, names: Sequence[str], unit: float, file: Path) -> None:
    """Write the program with its objective times `unit`, and so to be maximised if that is < 0."""
    model, _ = _load(_times(program, unit), _lp_names(names))
    if unit < 0:
        model.setMaximize()
    model.writeProblem(str(file), verbose=False)


def _load(
    program: Program, names: Sequence[str] = ()
) -> tuple[pyscipopt.Model, list[pyscipopt.Variable]]:
    model = pyscipopt.Model("highground")
    model.hideOutput()
    lower, upper = program.lower.clip(min=-_INFINITY), program.upper.clip(max=_INFINITY)
    columns = zip(program.cost.tolist(), lower.tolist(), upper.tolist(), strict=True)
    kinds = ["B"] * program.binaries + ["C"] * (len(program.cost) - program.binaries)
    for cardinality in program.cardinalities:
        kinds[cardinality] = "I"
    variables = [
        model.addVar(name, kind, low, high, cost)
        for name, kind, (cost, low, high) in zip(names or repeat(""), kinds, columns, strict=False)
    ]
    model.addObjoffset(program.offset)
    for cardinality in program.branch_first:
        model.chgVarBranchPriority(variables[cardinality], 1)
    terms = [Term(variable) for variable in variables]
    rows = Rows.stack(program.blocks)
    lower, upper = rows.lower.clip(min=-_INFINITY), rows.upper.clip(max=_INFINITY)
    named = zip(rows.name, rows.subject, strict=True)
    names = _lp_names([name if subject == "" else f"{name}({subject})" for name, subject in named])
    is_late = ((rows.name == "only_if_open") & program.has_many_ties).tolist()
    for name, entries, low, high, late in zip(
        names, _entries_by_row(rows), lower.tolist(), upper.tolist(), is_late, strict=True
    ):
        total = Expr({terms[column]: value for column, value in entries})
        model.addCons(ExprCons(total, low, high), name, initial=not late, removable=late)
    return model, variables


def _lp_names(names: Sequence[str]) -> list[str]:
    """Ids may hold any character. Names in an LP file may not, and must be short and unique."""
    safe = [_NOT_IN_LP.sub(_escaped, name)[:_LONGEST_NAME] for name in names]
    uses = Counter(safe)
    return [name if uses[name] == 1 else f"{name}#{at}" for at, name in enumerate(safe)]


def _escaped(found: re.Match[str]) -> str:
    return "".join(f"%{byte:02X}" for byte in found[0].encode(errors="replace"))


def _entries_by_row(rows: Rows) -> list[list[tuple[int, float]]]:
    order = np.flatnonzero(rows.value)
    order = order[np.argsort(rows.row[order], kind="stable")]
    entries = list(zip(rows.column[order].tolist(), rows.value[order].tolist(), strict=True))
    starts = np.searchsorted(rows.row[order], np.arange(len(rows) + 1)).tolist()
    return [entries[start:end] for start, end in pairwise(starts)]
