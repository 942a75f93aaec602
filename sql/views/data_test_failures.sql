create or replace view highground.data_test_failures as
select
    tests.test_id,
    tests.refresh_id,
    tests.study,
    tests.name,
    sample.position,
    sample.failing_row
from highground.data_tests as tests
inner join highground_store.data_test_failures as sample on tests.test_id = sample.test_id;

comment on view highground.data_test_failures is
'The first 100 rows that each test found, whether it failed or warned.';
