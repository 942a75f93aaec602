with settings as (
    select * from {{ ref('stg_settings') }}
    where find
),

listed as not materialized (select * from {{ ref('stg_sites') }}),

designs as (select * from {{ ref('stg_designs') }}),

arcs as not materialized (select * from {{ ref('stg_arcs') }}),

parts as not materialized (select * from {{ ref('int_region_parts') }}),

unfit as not materialized (select * from {{ ref('int_unfit_ground') }}),

searched as not materialized (select * from {{ ref('int_search_squares') }}),

-- The largest building must fit, however it is turned.
building as (
    select
        largest.side_m / sqrt(2) as corner_m,
        -- The map may be off by one of its pixels, and higher water reaches farther.
        settings.map_pixel_m + settings.set_back_m as margin_m
    from settings
    cross join lateral (
        select ceil(sqrt(coalesce(max(designs.area_m2), settings.area_m2))) as side_m
        from designs
        where designs.kind = 'candidate'
    ) as largest
),

neighbourhoods as (
    select
        array_agg(searched.score order by searched.score desc, searched.centre asc) as scores,
        array_agg(searched.centre order by searched.score desc, searched.centre asc) as centres,
        array_agg(searched.people_centre order by searched.score desc, searched.centre asc)
            as people_centres
    from searched
    cross join settings
    group by
        floor(st_x(searched.centre) / settings.neighbourhood_m),
        floor(st_y(searched.centre) / settings.neighbourhood_m)
),

-- The squares of a neighbourhood are tried best first, and only until enough have a plot.
plots as materialized (
    select best.*
    from neighbourhoods
    cross join settings
    cross join building
    cross join lateral (
        select tried.score, plot.geom
        from
            unnest(neighbourhoods.scores, neighbourhoods.centres, neighbourhoods.people_centres)
                as tried (score, centre, people_centre)
        cross join lateral st_expand(tried.centre, settings.cell_m / 2) as square
        cross join
            lateral st_expand(
                square, 50 + building.margin_m + building.corner_m + sqrt(settings.plot_m2)
            ) as around
        cross join
            lateral highground_gis.best_plot(
                -- Ground beyond the study's bounds was never read, so it only looks dry.
                ground => st_intersection(around, settings.bounds),
                unfit => array(
                    select unfit.geom from unfit
                    where unfit.geom && around
                ),
                allowed => array(
                    select st_clipbybox2d(parts.geom, square) from parts
                    where parts.geom && square
                ),
                roads => array(
                    select arcs.geom from arcs
                    where
                        st_dwithin(arcs.geom, square, settings.road_within_m)
                        and not (arcs.bridge or arcs.tunnel)
                ),
                taken => array(
                    select listed.geom from listed
                    where listed.geom && around
                ),
                people => tried.people_centre,
                plot_m2 => settings.plot_m2,
                corner_m => building.corner_m,
                margin_m => building.margin_m,
                road_within_m => settings.road_within_m
            ) as plot (geom)
        where
            exists (
                select 1 from searched
                where
                    searched.has_need and st_dwithin(searched.centre, plot.geom, settings.radius_m)
            )
        limit settings.per_neighbourhood
    ) as best
),

ranked as materialized (
    select
        geom,
        'found-' || st_geohash(st_transform(geom, 4326), 8) as site_id,
        row_number() over (order by score desc, geom asc) as rank
    from plots
),

-- The plots of two squares may meet at their border.
crowded as (
    select worse.rank
    from ranked as worse
    cross join settings
    cross join lateral generate_series(-1, 1) as step
    inner join ranked as better
        on floor(st_x(worse.geom) / 300) + step = floor(st_x(better.geom) / 300)
    where
        better.rank < worse.rank
        and st_dwithin(better.geom, worse.geom, least(300, settings.neighbourhood_m / 4))
)

-- The id comes from the position, so that it never passes to another plot.
select
    ranked.site_id,
    'Place to look ' || row_number() over (order by ranked.rank) || ' (owner and ground unknown)'
        as name,
    ranked.geom
from ranked
where
    ranked.rank not in (select crowded.rank from crowded)
    and ranked.site_id not in (
        select listed.site_id from listed
        where listed.kind = 'candidate'
    )
