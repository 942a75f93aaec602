-- Whether a run has the figures of one family of models.
select exists(
    select 1 from highground_store.paper_figures
    where run_id = :run_id and :family = 'paper'
    union all
    select 1 from highground_store.lives_figures
    where run_id = :run_id and :family = 'lives'
) as is_judged;
