"""What the found sites add to a published plan, in words."""

from typing import Any

from sqlalchemy import Connection, Row

from highground.database.queries import execute
from highground.plans.deaths import range_of
from highground.terminal import wrapped


def found_gains(connection: Connection, run_id: int) -> Row[Any] | None:
    """The run's row of found_site_gains."""
    return execute(connection, "results/found_site_gains", run_id=run_id).one_or_none()


def found_gains_text(connection: Connection, run_id: int) -> str:
    """Empty unless the plan could choose from both a list and found sites."""
    if (gains := found_gains(connection, run_id)) is None:
        return ""
    reach = (
        f"People in need who can reach no usable site: {gains.listed_need_out_of_reach:,.0f} with "
        f"the listed sites alone, and {gains.need_out_of_reach:,.0f} with the places to look."
    )
    if gains.listed_cost is None:
        return wrapped(f"No plan of the listed sites alone meets this request. {reach}")
    if not gains.found_sites_built:
        return wrapped(f"The places to look add nothing to this plan. {reach}")
    extra = gains.extra_deaths_avoided
    share = f" ({extra / gains.listed_deaths_avoided:+.0%})" if gains.listed_deaths_avoided else ""
    cost = f", cost {gains.extra_cost:+,.0f}" if round(gains.extra_cost) else ""
    return wrapped(
        "What the places to look add to the best plan of the listed sites alone: people in need "
        f"sheltered {round(gains.extra_people):+,}, deaths avoided "
        f"{range_of(gains, 'extra_deaths_avoided')}{share}{cost}. {reach}"
    )
