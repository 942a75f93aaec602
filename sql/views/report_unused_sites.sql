create or replace view highground.report_unused_sites as
select
    run_id,
    flood,
    kind,
    site_id,
    reason
from highground_store.unused;

comment on view highground.report_unused_sites is
'For drawing the report: one row for each run, flood and site that the solver did not use.';
