create or replace view highground.latest_data_tests as
select
    tests.test_id,
    tests.refresh_id,
    tests.study,
    tests.name,
    tests.severity,
    tests.status,
    tests.failures,
    tests.tested_at,
    tests.is_own,
    tests.stage,
    tests.description,
    tests.message
from (
    select
        tests.*,
        rank() over (
            partition by tests.study, tests.is_own, tests.name order by tests.refresh_id desc
        ) as age
    from highground.data_tests as tests
    inner join highground_store.refreshes on tests.refresh_id = refreshes.refresh_id
    left join highground_store.last_good_refreshes as good on tests.study = good.study
    where
        refreshes.refresh_id > coalesce(good.refresh_id, 0)
        or refreshes.run_id = good.run_id
        -- A refresh that only makes a new plan does not repeat Highground's tests of the risks.
        or (
            refreshes.fingerprint = good.fingerprint
            and not tests.is_own and tests.stage <> 'verify' and tests.status in ('pass', 'warn')
        )
) as tests
where tests.age = 1;

comment on view highground.latest_data_tests is
'One row for each study and test: its result for what the last good refresh published, or its '
'newer result from a refresh that has failed since.';
