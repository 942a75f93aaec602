-- A hash of these views and their comments, as they are now. It takes no lock on them, so checking
-- never makes a dashboard wait.
select
    md5(string_agg(concat(rules.ev_action, (
        select string_agg(comments.description, '' order by comments.objsubid)
        from pg_description as comments
        where comments.objoid = views.oid
    )), '' order by views.oid))
from pg_class as views
inner join pg_rewrite as rules on views.oid = rules.ev_class
where concat(cast(views.relnamespace as regnamespace), '.', views.relname) = any(:views);
