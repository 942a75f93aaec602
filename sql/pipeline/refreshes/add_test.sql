with test as (
    insert into highground_store.data_tests (
        refresh_id, name, is_own, stage, severity, status, failures, description, message
    )
    values (
        :refresh_id, :name, :is_own, :stage, :severity, :status, :failures,
        nullif(:description, ''), nullif(:message, '')
    )
    returning test_id
)

insert into highground_store.data_test_failures
select test.test_id, sample.position, sample.failing_row
from test, unnest(cast(:sample as jsonb[])) with ordinality as sample (failing_row, position);
