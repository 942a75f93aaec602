select study, columns from highground_store.own_models
where name = :name
order by study;
