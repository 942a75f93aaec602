-- Every setting of the plan, defaults included
with recursive nested as (
    select top.key, top.value
    from highground.runs, jsonb_each(runs.settings) as top
    where runs.run_id = :run_id
    union all
    select nested.key || '.' || parts.key as key, parts.value
    from nested
    cross join lateral (
        select key, value
        from jsonb_each(case when jsonb_typeof(nested.value) = 'object' then nested.value end)
        union all
        select item ->> 'name' as key, item - 'name' as value
        from
            jsonb_path_query(nested.value, 'strict $[*] ? (exists (@.name))', silent => true)
                as item
    ) as parts
)

select
    :run_id as run_id,
    key as setting,
    value #>> '{}' as value
from nested
where
    jsonb_typeof(value) not in ('object', 'null')
    and value <> '[]'
    and jsonb_typeof(value -> 0) is distinct from 'object'
    -- The folders of this machine are no business of whoever is sent the export.
    and key !~ '\.(walking_)?path$'
order by key;
