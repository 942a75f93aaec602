"""The words that planners' tables use, in English, French, Spanish and Portuguese."""

import re
import unicodedata


def plain(text: object) -> str:
    """Without case, accents or punctuation: " Área (m²) " is "area_m2"."""
    letters = unicodedata.normalize("NFKD", str(text).casefold())
    return re.sub(r"[\W_]+", "_", re.sub("[\u0300-\u036f]", "", letters)).strip("_")


def _words(text: str) -> tuple[str, ...]:
    return tuple(map(plain, text.split()))


_AREA = _words("area surface superficie floor_area surface_area")

# For each key, the headers that are looked for. The first is the documented one, and wins.
HEADERS = {
    "id": _words("id site_id identifiant identificador identifier osm_id code codigo clave"),
    "name": _words("name nom nombre nome site_name school_name shelter_name 名称 名前"),
    "people": _words(
        "people population pop persons inhabitants residents total_population pop_total "
        "personnes habitants population_totale poblacion personas habitantes poblacion_total "
        "populacao pessoas moradores populacao_total 人口"
    ),
    "area": (*(f"{word}_{unit}" for word in _AREA for unit in ("m2", "sqm")), *_AREA, "面積"),
    "age": _words(
        "age edad idade anciennete antiguedad year_built built construction_year "
        "annee_de_construction annee_construction ano_de_construccion ano_construccion "
        "ano_de_construcao ano_construcao"
    ),
    "value": _words("wealth rwi wealth_index richesse riqueza"),
    "depth": _words("depth depth_m profondeur profundidad profundidade"),
    "geometry": _words("wkt geometry geom the_geom geometrie geometria wkt_geom"),
    "bridge": _words("bridge pont puente ponte"),
    "tunnel": _words("tunnel tunel"),
}
# Used only when the study names them, as they replace the method's own figures.
CAPACITY_HEADERS = _words("capacity capacite capacidad capacidade capacidad_de_personas 収容人数")
COST_HEADERS = _words("cost cout costo coste custo")

DEGREE_HEADERS = (
    _words("lon longitude long lng longitud lon_dd 経度"),
    _words("lat latitude latitud lat_dd 緯度"),
)
GRID_HEADERS = (
    _words("x easting point_x x_coord coord_x xcoord utm_x este"),
    _words("y northing point_y y_coord coord_y ycoord utm_y norte"),
)

OLD = _words(
    "old ancien ancienne vieux vieille vieil viejo vieja antiguo antigua velho velha antigo antiga"
)
NEW = _words("new nouveau nouvelle nouvel neuf neuve recent recente reciente nuevo nueva novo nova")
UNKNOWN = _words(
    "unknown inconnu inconnue desconocido desconocida desconhecido desconhecida "
    "na n/a #n/a n.a. nan null none nd n.d. s/d"
)
NO = _words("no non nao false f n 0 none")
TOTAL = re.compile(
    r"(grand?_|sub_?|sous_)?(totals?|totaux|totale?s?|totais|sum|somme|s[ou]ma|合計)(_|$)"
)
