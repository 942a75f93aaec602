-- The study's people are within 2% of the census.
{% set census = 352000 %}

select
    flood,
    round(sum(people)) as people,
    {{ census }} as census
from {{ ref('mart_cell_risk') }}
group by flood
having not {{ is_within('sum(people)', census, share=0.02) }}
