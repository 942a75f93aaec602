create or replace view highground.report_messages as
select run_id, messages
from highground_store.runs;

comment on view highground.report_messages is
'For wording a plan in any language: one row for each run.';
