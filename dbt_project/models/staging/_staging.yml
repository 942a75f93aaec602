# Each source is described beside the model that reads it, so that they can share their columns.
models:
  - name: stg_floods
    description: One row per flood.
    columns:
      - name: flood
        description: '{{ doc("flood") }}'
      - &floods_map_id
        name: map_id
        description: The stored map of the flood at its peak.
      - &floods_walking_map_id
        name: walking_map_id
        description: The stored map of the water at the hour of walking.

  - name: stg_population
    description: >-
      One row per point or polygon of the population layer. Pixels and homes are summed to a point
      in each plot: a cell, cut at every edge of a district, of water and of unknown ground.
    columns: &population
      - name: people
        description: The people at the point, or in the polygon.
      - name: wealth
        description: The wealth index, or null if there is none.
      - name: row_id
        description: The row.
      - name: spread_m
        description: The side of the square that a point's people stand on, or 0.
      - name: geom
        description: The point or polygon.

  - name: stg_people_tiles
    description: >-
      Rasters of the people who stand in the water of any flood. Each lies within one cell, on its
      pixels. Where they overlap, they add up.
    columns: &people_tiles
      - name: anchor
        description: >-
          A point in the cell and district that these people belong to. With spread_m, they may
          stand outside both.
      - name: grid_column
        description: The west edge of the cell that they stand in, in cells.
      - name: grid_row
        description: The south edge of that cell, in cells.
      - name: people
        description: The people in each pixel.

  - name: stg_sites
    description: One row per site in the files. Null where the row gives no value.
    columns: &sites
      - name: kind
        description: '{{ doc("kind") }}'
      - name: site_id
        description: '{{ doc("site_id") }}'
      - name: name
        description: '{{ doc("site_name") }}'
      - name: area_m2
        description: '{{ doc("site_area_m2") }}'
      - name: capacity
        description: '{{ doc("site_capacity") }}'
      - name: cost
        description: The cost of building.
      - name: age
        description: old, new, or null if unknown.
      - name: floor_m
        description: '{{ doc("floor_m") }}'
      - name: list_position
        description: '{{ doc("list_position") }}'
      - name: geom
        description: '{{ doc("site_geom") }}'

  - name: stg_nodes
    description: One row per line end or shared vertex of the roads.
    columns:
      - name: node_id
        description: '{{ doc("node_id") }}'
      - name: geom
        description: The node's point.

  - name: stg_arcs
    description: One row per stretch of road between two nodes.
    columns: &arcs
      - name: arc_id
        description: '{{ doc("arc_id") }}'
      - name: source
        description: '{{ doc("source") }}'
      - name: target
        description: '{{ doc("target") }}'
      - name: bridge
        description: '{{ doc("bridge") }}'
      - name: tunnel
        description: '{{ doc("tunnel") }}'
      - name: closes_in_flood
        description: '{{ doc("closes_in_flood") }}'
      - name: geom
        description: '{{ doc("line_geom") }}'

  - name: stg_walks
    description: One row per flood and pair that pgRouting found a path for.
    columns:
      - name: flood
        description: '{{ doc("flood") }}'
      - name: leave_early
        description: '{{ doc("leave_early") }}'
      - name: cell_node
        description: The cell's node.
      - name: site_node
        description: The site's node.
      - name: walk_hours
        description: '{{ doc("walk_hours") }}'

  - name: stg_cover
    description: One row per flood and cell, from Model 3 on the existing shelters.
    columns:
      - name: flood
        description: '{{ doc("flood") }}'
      - name: cell_id
        description: '{{ doc("cell_id") }}'
      - name: uncovered_share
        description: '{{ doc("uncovered_share") }}'

  - name: stg_districts
    description: One row per district. Empty if the study has no boundary.
    columns: &districts
      - name: district
        description: The name of the district, or null if none is named.
      - name: geom
        description: The outline of the district.

  - name: stg_wealth
    description: One row per point or polygon of the wealth layer. Empty if there is none.
    columns: &wealth
      - name: wealth
        description: The value of the wealth index.
      - name: geom
        description: The point or polygon.

  - name: stg_designs
    description: One row per design that a candidate may take, and one for the upgrade.
    columns: &designs
      - name: kind
        description: The kind of site that it is for.
      - name: design
        description: The name of the design, or upgrade.
      - name: area_m2
        description: The floor area of a design. Null for the upgrade.
      - name: capacity
        description: The places that it adds, if the study gives them.
      - name: cost
        description: What it costs.
      - name: vulnerability
        description: The vulnerability after the upgrade. Null for a design.
      - name: floor_m
        description: The height of its floor above the ground, if the study gives it.

  - name: stg_flood_tiles
    description: One row per stored flood map and grid cell that holds water.
    columns:
      - &flood_tiles_map_id
        name: map_id
        description: The stored map.
      - &flood_tiles_grid_column
        name: grid_column
        description: The cell's west edge, in cells.
      - &flood_tiles_grid_row
        name: grid_row
        description: The cell's south edge, in cells.
      - &flood_tiles_depth
        name: depth
        description: A raster of the depth in metres. Dry pixels are nodata.
      - &flood_tiles_deepest
        name: deepest
        description: The deepest pixel of the file that each pixel touches, if not its depth.
      - &flood_tiles_permanent
        name: permanent
        description: A raster of the permanent water that the study gives a depth, or null.

  - name: stg_map_areas
    description: One row per flood map of this study and small polygon where it gives no depth.
    columns: &map_areas
      - name: map_id
        description: The stored map.
      - name: kind
        description: water, which is permanent, or unknown.
      - name: stops_walks
        description: False only beyond the edge of a map that leaves dry land out.
      - name: geom
        description: The polygon. Those of one map do not overlap.

sources:
  - name: study
    schema: "{{ target.schema }}"
    tables:
      - name: floods
        description: The study's [flood] tables, one row each, with their stored maps.
        columns:
          - name: flood
            description: '{{ doc("flood") }}'
          - name: weight
            description: The share of this flood in the expected objective, from 0 to 1.
          - name: return_period_years
            description: The return period, if the study gives one.
          - *floods_map_id
          - *floods_walking_map_id
      - name: districts
        description: The files of [boundary], one row per district. Empty if the study has none.
        columns: *districts
      - name: population
        description: >-
          The files of [population], as points or polygons. A raster's people are a point for each
          plot.
        columns: *population
        data_tests:
          - in_range:
              name: people_are_counts
              description: No number of people is missing, negative or infinite.
              arguments:
                amounts: [people, spread_m]
              config:
                tags: measure
      - name: people_tiles
        description: The files of [population] and [homes] on the pixels where any flood has water.
        columns: *people_tiles
      - name: wealth
        description: The files of [wealth], as points or polygons.
        columns: *wealth
      - name: sites
        description: The files of [candidates] and [existing], as points.
        columns: *sites
        data_tests:
          - one_row_per:
              name: sites_have_their_own_ids
              description: Each site has an id that no other site of its kind has.
              arguments:
                columns: [kind, site_id]
              config:
                tags: measure
      - name: designs
        description: The study's [[design]] and [upgrade] tables.
        columns: *designs
      - name: nodes
        description: The files of [roads], as their line ends and shared vertices.
        columns:
          - name: node_id
            description: '{{ doc("node_id") }}'
          - name: x
            description: The easting of the node, in metres.
          - name: "y"
            description: The northing of the node, in metres.
      - name: arcs
        description: The files of [roads], as the stretches between nodes.
        columns: *arcs
      - name: soft_ground
        description: The wetland and dry beds of [water]. No site is found there.
        columns:
          - name: geom
            description: A small piece of that ground.

  - name: store
    description: The files of [flood] and [water]. They are slow to read, so later runs reuse them.
    schema: highground_store
    tables:
      - name: flood_maps
        description: One row per stored flood map.
        columns:
          - *flood_tiles_map_id
          - name: study
            description: '{{ doc("study") }}'
          - name: fingerprint
            description: A hash of the files, settings and code that it was made from.
          - name: cell_m
            description: The side of a tile, in metres.
          - name: pixel_m
            description: The side of a pixel, in metres.
          - name: extent
            description: The ground that the map covers.
      - name: flood_tiles
        description: One raster tile per map and grid cell that holds water.
        columns:
          - *flood_tiles_map_id
          - *flood_tiles_grid_column
          - *flood_tiles_grid_row
          - *flood_tiles_depth
          - *flood_tiles_permanent
          - *flood_tiles_deepest
      - name: map_areas
        description: The permanent water and the unknown ground of each stored flood map.
        columns: *map_areas
