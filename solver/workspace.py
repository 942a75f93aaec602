"""A region as each model reads it, and what one plan on it can pass on to the next."""

from highground.study.plan_keys import Lives

from .inputs.region import RegionArrays, read_region
from .search.existing import Memory
from .search.today import Today
from .types import Region, Request


class Workspace:
    def __init__(self, region: Region | None, for_lives: RegionArrays | None = None) -> None:
        self.memory: Memory = {}
        self._region, self._todays = region, dict[Lives, Today]()
        self._arrays = {True: for_lives} if for_lives else {}

    def region_for(self, request: Request) -> RegionArrays:
        """The lives model and the paper's each read their own columns."""
        if (for_lives := request.chosen_by.counts_deaths) not in self._arrays:
            assert self._region is not None
            self._arrays[for_lives] = read_region(self._region, for_lives=for_lives)
        return self._arrays[for_lives]

    def today(self, lives: Lives) -> Today:
        if lives not in self._todays:
            self._todays[lives] = Today(self.region_for(Request(model="lives")), lives)
        return self._todays[lives]

    def __getstate__(self) -> dict[str, object]:
        """Another process gets the arrays that were read, and not the frames."""
        return vars(self) | {"_region": None}
