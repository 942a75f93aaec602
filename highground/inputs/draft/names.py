"""What the name of a download suggests that it is."""

import re
from typing import Literal

Role = Literal[
    "flood",
    "population",
    "wealth",
    "boundary",
    "existing",
    "candidates",
    "roads",
    "buildings",
    "water",
    "other",
]


def _whole(words: str) -> str:
    """For words so short that they are also parts of others."""
    return rf"(?<![a-z])({words})(?![a-z])"


# Each is searched for in a name without capitals or accents, with "_" between its words.
_PATTERNS: dict[Role, str] = {
    "flood": (
        r"flood|depth|inund|inond|hazard|fluvial|pluvial|alea|enchente|banjir|1in\d|rp\d|"
        + _whole("crues?")
    ),
    "population": (
        "popul|worldpop|people|census|censo|recensement|hrsl|habitant|poblacion|penduduk|landscan|"
        + _whole(r"(ghs|tot|total)?pop(s|dens\w*)?|ppp|pd")
    ),
    "wealth": "wealth|rwi|richesse|riqueza|vulnerab",
    "boundary": (
        "bound|adm|limit|border|district|commune|municip|region|barangay|kecamatan|kelurahan|"
        "quartier|bairro|barrio|upazila|parish|" + _whole("aoi|wards?|desa|batas")
    ),
    "existing": "exist|evac|shelter|refug|abri|albergue|hinan",
    "candidates": "candidat|school|ecole|escuela|escola|sekolah|site|" + _whole("pois?|plots?"),
    "roads": "road|street|highway|route|network|jalan|" + _whole("rues?|calles?|vias?|ruas?"),
    "buildings": "building|footprint|batiment|edific",
    "water": (
        "waterway|watercourse|water_?bod|water_?mask|water_?area|permanent_?water|coastline|"
        "cours_d_eau|plans?_d_eau|"
        + _whole("rivers?|rivieres?|lakes?|lacs?|lagos?|rios|sungai|danau|canals?|osm_water")
        + "|^(water|eau|agua|sea|ocean)s?$"
    ),
    "other": (
        "elev|srtm|slope|land_?cover|land_?use|rail|contour|basin|catchment|watershed|"
        + _whole("dem|dtm|dsm")
    ),
}


def suggests(name: str, role: Role) -> bool:
    """Whether a plain name has a word for the role."""
    return bool(re.search(_PATTERNS[role], name))
