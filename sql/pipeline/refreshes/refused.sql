-- A refresh whose files could not be read. If its study file could not, the study is the one that
-- last ran from that file.
insert into highground_store.refreshes (study, study_file, version, finished_at, outcome, cause)
select
    named.study,
    :study_file as study_file,
    :version as version,
    now() as finished_at,
    'failed' as outcome,
    :cause as cause
from (
    select
        coalesce(:study, (
            select study from highground.studies
            where study_file = :study_file
            order by updated_at desc
            limit 1
        )) as study
) as named
where named.study is not null;
