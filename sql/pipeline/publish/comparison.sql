with comparison as (
    insert into highground.comparisons (study) values (:study) returning comparison_id
),

members as (
    insert into highground_store.comparison_runs (
        comparison_id, position, label, run_id, judged_run_id
    )
    select comparison.comparison_id, plans.position, plans.label, plans.run_id, plans.judged_run_id
    from comparison
    cross join
        unnest(
            cast(:labels as text[]), cast(:run_ids as integer[]), cast(:judged_ids as integer[])
        ) with ordinality as plans (label, run_id, judged_run_id, position)
)

select comparison_id from comparison;
