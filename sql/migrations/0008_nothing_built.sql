-- The solver says why a plan builds nothing, and the report puts that in its own language.
alter table highground_store.runs
add column nothing_built_reason text,
add column cheapest_cost double precision;

-- Earlier runs have the solver's reason only as an English note.
update highground_store.runs
set
    nothing_built_reason = case
        when notes.note ~ 'names no site|limit is 0' then 'none_asked'
        when notes.note ~ 'is excluded|no candidates' then 'no_site'
        when notes.note ~ 'too small' then 'budget'
        when notes.note ~ 'has a route' then 'no_route'
        when notes.note ~ 'nobody needs' then 'no_need'
        when notes.note ~ 'existing shelters are counted' then 'covered'
        when notes.note ~ 'reaches nobody' then 'dry'
        when notes.note ~ 'search stopped' then 'stopped'
        else 'no_gain'
    end,
    cheapest_cost
    = replace(substring(notes.note from 'cheapest costs ([0-9,.]*[0-9])'), ',', '')::numeric
from (select run_id, unnest(notes) as note from highground_store.runs) as notes
where runs.run_id = notes.run_id and notes.note like 'No shelter is built: %';

-- Comments are no longer written by migrations.
drop procedure highground_store.describe;
