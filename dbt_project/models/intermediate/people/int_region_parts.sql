{{ config(indexes=[{'columns': ['geom'], 'type': 'gist'}]) }}

with districts as (select * from {{ ref('stg_districts') }}),

settings as (select * from {{ ref('stg_settings') }})

-- Small parts make the tests of what lies inside quick.
select
    districts.district,
    st_subdivide(districts.geom, 128) as geom
from districts
union all
select
    null as district,
    st_makeenvelope(-1e9, -1e9, 1e9, 1e9, settings.srid) as geom
from settings
where not exists (select 1 from districts)
