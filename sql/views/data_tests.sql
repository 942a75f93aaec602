create or replace view highground.data_tests as
select
    tests.test_id,
    tests.refresh_id,
    refreshes.study,
    tests.name,
    tests.severity,
    tests.status,
    tests.failures,
    tests.tested_at,
    tests.is_own,
    tests.stage,
    tests.description,
    tests.message
from highground_store.data_tests as tests
inner join highground_store.refreshes on tests.refresh_id = refreshes.refresh_id;

comment on view highground.data_tests is
'One row for each dbt test of each refresh, including the refreshes that failed.';
