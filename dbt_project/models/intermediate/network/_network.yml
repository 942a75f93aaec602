models:
  - name: int_cell_banks
    description: >-
      One row per piece of ground that can be walked, in each cell with permanent water or, for
      safe routes, with unknown ground.
    columns:
      - name: cell_id
        description: '{{ doc("cell_id") }}'
      - name: centre
        description: The cell's centre.
      - name: geom
        description: The piece.

  - name: int_cell_starts
    description: One row per cell, with the point where its walks start.
    columns:
      - name: cell_id
        description: '{{ doc("cell_id") }}'
      - name: centre
        description: The cell's centre.
      - name: geom
        description: The centre, unless water or unknown ground parts it from most of the people.

  - name: int_places
    description: One row per cell and per usable site, as nodes of the walking network.
    columns:
      - name: node_id
        description: '{{ doc("node_id") }}'
      - name: cell_id
        description: '{{ doc("cell_id") }}'
      - name: kind
        description: '{{ doc("kind") }}'
      - name: site_id
        description: '{{ doc("site_id") }}'
      - name: centre
        description: Where the method measures the radius from.
      - name: geom
        description: Where walks start or end.

  - name: int_pairs
    description: One row per cell and usable site within the radius.
    columns:
      - name: cell_id
        description: '{{ doc("cell_id") }}'
      - name: kind
        description: '{{ doc("kind") }}'
      - name: site_id
        description: '{{ doc("site_id") }}'
      - name: cell_node
        description: The cell's node.
      - name: site_node
        description: The site's node.
      - name: distance_m
        description: '{{ doc("distance_m") }}'

  - name: int_water_edges
    description: >-
      One row per straight edge of permanent water, which has the water on its right. Empty when
      routes are safe.
    columns:
      - name: x0
        description: The easting of its start.
      - name: y0
        description: The northing of its start.
      - name: x1
        description: The easting of its end.
      - name: y1
        description: The northing of its end.
      - name: geom
        description: The edge.

  - name: int_cell_views
    description: One row per cell that has permanent water within the reach of its straight links.
    columns:
      - name: node_id
        description: '{{ doc("node_id") }}'
      - name: clear_m
        description: '{{ doc("clear_m") }}'

  - name: int_nodes
    description: >-
      One row per flood and node. Road nodes have neither a cell nor a site. When routes are safe,
      only those where a cell or a site joins a road are listed.
    columns:
      - name: flood
        description: '{{ doc("flood") }}'
      - name: node_id
        description: '{{ doc("node_id") }}'
      - name: cell_id
        description: '{{ doc("cell_id") }}'
      - name: kind
        description: '{{ doc("kind") }}'
      - name: site_id
        description: '{{ doc("site_id") }}'
      - name: speed_kmh
        description: Walking speed at the node's depth. Null when routes are safe.
      - name: clear_m
        description: '{{ doc("clear_m") }}'
      - name: geom
        description: The node's point.

  - name: int_paper_edges
    description: >-
      One row per flood and open arc or link to a site, timed from its two ends. Links from cells
      are made while routing. Empty when routes are safe.
    columns:
      - name: flood
        description: '{{ doc("flood") }}'
      - name: leave_early
        description: '{{ doc("leave_early") }}'
      - name: source
        description: '{{ doc("source") }}'
      - name: target
        description: '{{ doc("target") }}'
      - name: hours
        description: '{{ doc("hours") }}'
      - name: two_way
        description: '{{ doc("two_way") }}'
      - name: bridge
        description: '{{ doc("bridge") }}'
      - name: geom
        description: '{{ doc("line_geom") }}'

  - name: int_safe_arcs
    description: >-
      One row per arc, with the size of its connected piece. Empty unless routes are safe.
    columns:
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
      - name: piece_m
        description: The length of all the road that it connects to.
      - name: landing
        description: Where people can step onto it from the ground. Null if nowhere.
      - name: geom
        description: '{{ doc("line_geom") }}'

  - name: int_safe_joins
    description: One row per cell or site and point where it joins a road.
    columns:
      - name: arc_id
        description: '{{ doc("arc_id") }}'
      - name: place_node
        description: The cell's or site's node.
      - name: fraction
        description: How far along the arc the point lies, from 0 to 1.
      - name: is_cut
        description: True if the point is not an end of the arc.
      - name: road_node
        description: The node at the point.
      - name: geom
        description: The point.

  - name: int_safe_lines
    description: One row per stretch of road between joins, and per off-road leg.
    columns:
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
      - name: line
        description: The number of the road or of the leg, from 1 and without gaps.
      - name: is_road
        description: False for an off-road leg.
      - name: geom
        description: '{{ doc("line_geom") }}'

  - name: int_safe_road_water
    description: One row per flood and stretch of road that touches water.
    columns: &water_columns
      - name: flood
        description: '{{ doc("flood") }}'
      - name: is_road
        description: False for an off-road leg.
      - name: line
        description: The line's number in int_safe_lines.
      - name: wet_m
        description: The length that is under water.
      - name: wet_hours
        description: The time to wade that length, at the speed of a road.
      - name: deepest_m
        description: The deepest water that the line touches.
      - name: is_permanent
        description: Whether it touches permanent water.

  - name: int_safe_leg_water
    description: One row per flood and off-road leg that touches water.
    columns: *water_columns

  - name: int_safe_edges
    description: >-
      One row per flood and line that is open, timed pixel by pixel; and again for those open
      before the flood.
    columns:
      - name: flood
        description: '{{ doc("flood") }}'
      - name: leave_early
        description: '{{ doc("leave_early") }}'
      - name: source
        description: '{{ doc("source") }}'
      - name: target
        description: '{{ doc("target") }}'
      - name: hours
        description: '{{ doc("hours") }}'
      - name: two_way
        description: '{{ doc("two_way") }}'
      - name: bridge
        description: '{{ doc("bridge") }}'
      - name: geom
        description: '{{ doc("line_geom") }}'

  - name: int_edges
    description: One row per flood, time of leaving and open edge, by the study's method.
    data_tests:
      - in_range:
          name: in_range_int_edges
          description: No number is missing, or outside its possible range.
          arguments:
            amounts: [hours]
    columns:
      - name: flood
        description: '{{ doc("flood") }}'
      - name: leave_early
        description: '{{ doc("leave_early") }}'
      - name: source
        description: '{{ doc("source") }}'
      - name: target
        description: '{{ doc("target") }}'
      - name: hours
        description: '{{ doc("hours") }}'
      - name: two_way
        description: '{{ doc("two_way") }}'
      - name: bridge
        description: '{{ doc("bridge") }}'
      - name: edge_id
        description: The edge, within its network.
      - name: geom
        description: '{{ doc("line_geom") }}'
