-- The pairs that one network must time, and a hash of all that their times depend on.
-- A pair is walked before the flood only if it has no safe route, whatever other sites there are.

drop table if exists pg_temp.wanted;

create temporary table wanted as
select
    pairs.cell_id,
    pairs.cell_node,
    pairs.site_node
from int_pairs as pairs
where
    not :leave_early
    or not exists (
        select 1
        from networks
        cross join settings
        inner join highground_store.network_walks as walks on networks.network_id = walks.network_id
        where
            networks.flood = :flood
            and not networks.leave_early
            and walks.cell_node = pairs.cell_node
            and walks.site_node = pairs.site_node
            and walks.walk_hours <= coalesce(settings.max_hours, 'infinity')
    );

analyze wanted;

select
    concat_ws(
        ' ',
        cast(:code as text),
        floods.walking_map_id,
        (settings.routes, settings.radius_m, settings.cell_link_m, settings.dry_speed_kmh),
        (
            select sum(hashtextextended(cast(nodes as text), 0)) from int_nodes as nodes
            where nodes.flood = :flood
        ),
        (
            select sum(hashtextextended(cast(edges as text), 0)) from int_edges as edges
            where edges.flood = :flood and edges.leave_early = :leave_early
        ),
        (select sum(hashtextextended(cast(wanted as text), 0)) from wanted)
    ) as fingerprint
from floods
cross join settings
where floods.flood = :flood;
