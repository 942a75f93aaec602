select * from {{ source('study', 'settings') }}  -- noqa: AM04
