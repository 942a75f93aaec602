-- The first rows that a test finds, as JSON. A long value, such as a shape, is cut short.
select
    (
        select
            cast(coalesce(json_object_agg(fields.key, case
                when length(cast(fields.value as text)) <= 1000 then fields.value
                else to_json(left(fields.value #>> '{}', 1000) || '…')
            end), '{}') as text)
        from json_each(row_to_json(failing.*)) as fields
    ) as failing_row
from failing_rows as failing
limit 100;
