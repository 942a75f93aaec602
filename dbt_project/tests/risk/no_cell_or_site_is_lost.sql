-- Every inhabited cell and every site in the files reaches the marts, in every flood.
with expected as (
    select 'cell' as kind, cell_id::text as id from {{ ref('int_cell_people') }}
    union all
    select kind, site_id from {{ source('study', 'sites') }}
)

select floods.flood, expected.kind, expected.id
from expected
cross join {{ source('study', 'floods') }} as floods
except
select flood, 'cell' as kind, cell_id::text as id from {{ ref('mart_cell_risk') }}
except
select flood, kind, site_id from {{ ref('mart_site_risk') }}
