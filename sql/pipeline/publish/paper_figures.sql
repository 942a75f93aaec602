insert into highground_store.paper_figures
select *  -- noqa: AM04
from jsonb_populate_recordset(null::highground_store.paper_figures, (:rows)::jsonb)
on conflict do nothing;
