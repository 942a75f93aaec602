{{ config(indexes=[{'columns': ['geom'], 'type': 'gist'}]) }}

-- Permanent water is the same in every flood's map.
with water as (
    select geom from {{ ref('stg_map_areas') }}
    where
        kind = 'water'
        and map_id = (select min(floods.map_id) from {{ ref('stg_floods') }} as floods)
        and {{ routes_are('paper') }}
)

select
    st_x(st_startpoint(edges.geom)) as x0,
    st_y(st_startpoint(edges.geom)) as y0,
    st_x(st_endpoint(edges.geom)) as x1,
    st_y(st_endpoint(edges.geom)) as y1,
    edges.geom
from water
cross join lateral st_dumpsegments(st_forcepolygoncw(water.geom)) as edges
