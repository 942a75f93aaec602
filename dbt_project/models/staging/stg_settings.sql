select * from {{ source('study', 'settings') }}
