-- Each of these views, with its query and the tables and views that it reads.
select
    views.name,
    pg_get_viewdef(cast(views.name as regclass), true) as query,
    array(
        select distinct concat(cast(used.relnamespace as regnamespace), '.', used.relname)
        from pg_rewrite as rules
        inner join pg_depend on rules.oid = pg_depend.objid
        inner join pg_class as used on pg_depend.refobjid = used.oid
        where
            rules.ev_class = cast(views.name as regclass)
            and pg_depend.classid = cast('pg_rewrite' as regclass)
            and pg_depend.refclassid = cast('pg_class' as regclass)
            and used.oid <> rules.ev_class
            and used.relnamespace <> cast('pg_catalog' as regnamespace)
        order by 1
    ) as reads
from unnest(cast(:views as text[])) as views (name);
