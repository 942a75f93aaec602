select obj_description(cast(:relation as regclass), 'pg_class');
