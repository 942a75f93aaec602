"""The searches leave out most of a network, and find what a plain search of all of it finds."""

import numpy as np
import pytest
from sqlalchemy import text

from tests.pipeline.seeded_networks import CELLS, Network

pytestmark = pytest.mark.slow


@pytest.fixture(
    scope="module", params=[(s, r) for r in ("paper", "safe") for s in range(3)], ids=str
)
def network(request):
    return Network(*request.param)


@pytest.fixture(scope="module")
def plain(network):
    return network.plain_walks()


@pytest.fixture(scope="module")
def call(database, network):
    """The rows of a function of the stored network, and of lists of nodes and hours."""
    with database.connect() as connection:
        network_id = network.store(connection)

        def rows(function, *lists):
            kinds = ("bigint[]", "bigint[]", "double precision[]")
            casts = ", ".join(f"cast(:list_{n} as {kinds[n]})" for n in range(len(lists)))
            return connection.execute(
                text(f"select * from highground_gis.{function}(:network_id, {casts})"),
                {"network_id": network_id} | {f"list_{n}": list(v) for n, v in enumerate(lists)},
            ).all()

        yield rows
        connection.rollback()


def test_each_link_is_made_once(network, call):
    made = call("links_from_cells", network.cells.index.tolist())

    assert len(made) == len(network.links)
    assert {(link.source, link.target): link.hours for link in made} == pytest.approx(
        network.links.set_index(["source", "target"]).hours.to_dict()
    )


def test_pieces_tell_which_pairs_have_a_path(network, plain, call):
    [(cells, sites)] = call("pairs_with_paths", *network.pairs.to_numpy().T.tolist())

    assert 0 < len(plain) < len(network.pairs)
    assert sorted(zip(cells, sites, strict=True)) == sorted(plain)


# One cell has the smallest window. All of them together are more than the sites.
@pytest.mark.parametrize("cells_per_area", [1, 60])
def test_walks_take_the_least_time(network, plain, call, cells_per_area):
    areas = network.pairs.groupby((network.pairs.source - CELLS) // cells_per_area)

    walks = [walk for _, pairs in areas for walk in call("walks", *pairs.to_numpy().T.tolist())]

    assert len(walks) == len(plain)
    assert {(cell, site): hours for cell, site, hours in walks} == pytest.approx(plain, rel=1e-12)


@pytest.mark.parametrize("pairs_per_area", [1, 40])
def test_a_route_takes_the_time_of_its_walk(plain, call, pairs_per_area):
    walks = [(*pair, hours) for pair, hours in plain.items()]
    traced = dict.fromkeys(plain, 0)

    for first in range(0, len(walks), pairs_per_area):
        for leg in call("route_legs", *zip(*walks[first : first + pairs_per_area], strict=True)):
            traced[leg.cell_node, leg.site_node] += leg.hours

    assert traced == pytest.approx(plain, rel=1e-12)


def test_a_short_route_is_traced_with_few_edges(network, plain, call):
    shortest = sorted(plain, key=plain.get)[:20]

    counts = [
        len(call("edges_in_time", [cell], [site], [plain[cell, site]])) for cell, site in shortest
    ]

    assert np.median(counts) < 25
