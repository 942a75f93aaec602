insert into highground_store.own_models (study, name, columns, row_count)
values (:study, :name, cast(:columns as jsonb), :row_count)
on conflict (study, name) do update set columns = excluded.columns, row_count = excluded.row_count;
