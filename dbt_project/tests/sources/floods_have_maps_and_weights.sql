-- Each flood has a stored map on the study's grid, and the floods' weights add up to 1.
{{ config(tags='measure') }}

with floods as (
    select *, sum(weight) over () as all_weights from {{ source('study', 'floods') }}
)

select
    floods.flood,
    floods.all_weights,
    maps.cell_m,
    maps.pixel_m
from floods
cross join {{ source('study', 'settings') }} as settings
left join {{ source('store', 'flood_maps') }} as maps on floods.map_id = maps.map_id
where (
    abs(floods.all_weights - 1) < 1e-9
    and (maps.cell_m, maps.pixel_m) = (settings.cell_m, settings.pixel_m)
) is not true
