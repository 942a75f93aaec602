select
    flood,
    cell_id,
    -- The solver's rounding error must not count as risk.
    round(uncovered_share::numeric, 9)::double precision as uncovered_share
from {{ ref('solved_cover') }}
