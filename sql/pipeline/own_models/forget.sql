delete from highground_store.own_models
where study = :study and name = :name;
