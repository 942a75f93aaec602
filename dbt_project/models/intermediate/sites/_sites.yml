models:
  - name: int_sites
    description: One row per site, with the method's defaults filled in.
    columns:
      - name: kind
        description: '{{ doc("kind") }}'
      - name: site_id
        description: '{{ doc("site_id") }}'
      - name: name
        description: '{{ doc("site_name") }}'
      - name: district
        description: '{{ doc("site_district") }}'
      - name: area_m2
        description: '{{ doc("site_area_m2") }}'
      - name: capacity
        description: '{{ doc("site_capacity") }}'
      - name: cost
        description: '{{ doc("site_cost") }}'
      - name: vulnerability
        description: '{{ doc("site_vulnerability") }}'
      - name: has_road_access
        description: '{{ doc("has_road_access") }}'
      - name: floor_m
        description: '{{ doc("floor_m") }}'
      - name: is_found
        description: '{{ doc("is_found") }}'
      - name: list_position
        description: '{{ doc("list_position") }}'
      - name: is_inside
        description: Whether it lies inside the boundary.
      - name: geom
        description: '{{ doc("site_geom") }}'

  - name: int_site_floods
    description: One row per flood and site, with the zonal statistics of its footprint.
    columns:
      - name: flood
        description: '{{ doc("flood") }}'
      - name: kind
        description: '{{ doc("kind") }}'
      - name: site_id
        description: '{{ doc("site_id") }}'
      - name: flood_depth_m
        description: '{{ doc("site_flood_depth_m") }}'
      - name: flooded_share
        description: '{{ doc("site_flooded_share") }}'
      - name: is_on_map
        description: '{{ doc("is_on_map") }}'
      - name: nearby_depth_m
        description: '{{ doc("nearby_depth_m") }}'
      - name: left_out_reason
        description: '{{ doc("left_out_reason") }}'
      - name: risk
        description: '{{ doc("site_risk") }}'

  - name: int_search_squares
    description: >-
      With [candidates] find: one row per square of the grid that is within the walking radius of
      people in need. Empty without it.
    columns:
      - name: grid_column
        description: The square's west edge, in cells.
      - name: grid_row
        description: The square's south edge, in cells.
      - name: has_need
        description: Whether anyone in it is displaced, in any flood.
      - name: score
        description: The need around it, of which the nearest counts most.
      - name: centre
        description: The centre of the square.
      - name: people_centre
        description: The centre of that need, with the same weights.

  - name: int_unfit_ground
    description: >-
      With [candidates] find: where no site may be. That is flood water in any flood, permanent
      water, and unknown ground.
    columns:
      - name: geom
        description: A small polygon. They may overlap.

  - name: int_found_sites
    description: >-
      With [candidates] find: one row per place to look for a site, the best few of each
      neighbourhood.
    columns:
      - name: site_id
        description: found- and the geohash of its position.
      - name: name
        description: A label that says what it is. The first has the most need around it.
      - name: geom
        description: '{{ doc("site_geom") }}'
