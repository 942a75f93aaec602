"""Two real cities, against figures that were worked out separately."""

import numpy as np
import pytest
import rasterio
import scipy.ndimage
import shapely

from highground import stages
from tests.regions import by_the_paper

pytestmark = pytest.mark.slow


def totals(query, study):
    return query(
        "select sum(e.people) as people, sum(e.people_in_water) as in_water, "
        "count(*) filter (where hazard_class = 'high') as high "
        "from cell_exposure as e join cell_risk using (study, cell_id) where study = :study",
        study=study,
    ).iloc[0]


def test_pontianak(database, shared_data, query, tmp_path):
    folder = shared_data / "regions/pontianak"
    run_id = stages.run(by_the_paper(folder / "room-for-all.toml", tmp_path))

    found = totals(query, "pontianak-big")
    assert (round(found.people), found.high) == (591_392, 0)
    assert found.in_water == pytest.approx(182_000, rel=0.01)

    # The map's nodata river parts its land into banks. Every site is on the largest.
    with rasterio.open(folder / "in20t010.tif") as flood:
        banks, _ = scipy.ndimage.label(flood.read_masks(1))
        starts = query(
            "select st_asbinary(st_startpoint(geom)) as start from assignments where run_id = :id",
            id=run_id,
        )
        xy = shapely.get_coordinates(shapely.from_wkb(starts.start.map(bytes)))
        rows, columns = rasterio.transform.rowcol(flood.transform, *xy.T)
    south_bank = np.bincount(banks[banks > 0]).argmax()
    assert len(starts) > 50
    assert set(banks[rows, columns]) == {south_bank}


def test_tacloban(database, shared_data, query):
    stages.run(shared_data / "regions/tacloban/study.toml")

    found = totals(query, "tacloban")
    assert round(found.people) == 251_881
    assert found.in_water == pytest.approx(66_700, rel=0.01)
    districts = query("select district, people from district_totals where study = 'tacloban'")
    people = districts.set_index("district").people
    assert people[["Barangay 59-A", "Barangay 62-B"]].tolist() == pytest.approx([3670, 3487])
    assert (len(people), (people > 0).sum()) == (138, 138)
