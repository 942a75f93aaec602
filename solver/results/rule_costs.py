"""What each kind of fair-share rule costs alone, and all together, against the plan with none."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from highground.messages import Message

from ..inputs.rules import Rule
from ..search.choice import Choice, Chooser
from ..search.stopping import SHARE_OF_STEP_4, StopRule
from ..search.watch import pursuing


def price_rules(
    chooser: Chooser, rules: Sequence[Rule], choice: Choice
) -> tuple[pd.DataFrame, list[Message]]:
    request = chooser.request

    def under(some: Sequence[Rule]) -> Choice:
        if len(some) == len(rules):
            return choice
        stop = StopRule.starting_now(request.time_limit_s, request.gap)
        # The plan meets all the rules, so it is a start under any of them.
        with pursuing("pricing the rules"):
            return chooser.choose(some, stop.part(SHARE_OF_STEP_4), choice.solution.opened)

    names = dict.fromkeys(rule.name for rule in rules)
    ruled: dict[str, Choice] = {name: under([r for r in rules if r.name == name]) for name in names}
    if len(ruled) > 1:
        ruled["all"] = choice
    free = under([])
    objective = np.array([each.objective for each in ruled.values()], dtype=np.float64)
    loss = np.array([chooser.objective.loss(value, free.objective) for value in objective])
    least = abs(chooser.objective.unit) if request.chosen_by.counts_deaths else 1
    frame = pd.DataFrame({"rule": np.array(list(ruled), dtype=object), "objective": objective})
    frame["free_objective"] = free.objective
    frame["cost"] = np.where(loss > 1e-9 * max(least, abs(free.objective)), loss, 0.0)
    is_proven = all(each.proof.status == "optimal" for each in [free, *ruled.values()])
    return frame, [Message("note.rule_estimates")] if rules and not is_proven else []
