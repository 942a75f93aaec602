select name, row_count from highground_store.own_models
where study = :study
order by name;
