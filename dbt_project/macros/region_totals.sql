{#- The totals that should hold still from one snapshot to the next: flood, measure and total.
    `cells` and `sites` have the columns of mart_cell_risk and mart_site_risk. -#}
{% macro region_totals(cells, sites) %}
    select null as flood, 'people' as measure, sum(people) / count(distinct flood) as total
    from {{ cells }}
    union all
    select flood, 'flooded area in square metres' as measure, sum(flooded_area_m2) as total
    from {{ cells }}
    group by flood
    union all
    select null as flood, totals.measure, totals.total
    from (
        values
        ('candidate', 'usable candidates', 'places at candidates'),
        ('existing', 'usable existing shelters', 'places in existing shelters')
    ) as kinds (kind, counted, added)
    cross join lateral (
        select count(*) as sites, coalesce(sum(usable.capacity), 0) as places
        from (
            select distinct site_id, capacity from {{ sites }} as listed
            where listed.kind = kinds.kind and listed.left_out_reason is null
        ) as usable
    ) as found
    cross join lateral (
        values (kinds.counted, found.sites), (kinds.added, found.places)
    ) as totals (measure, total)
{% endmacro %}
