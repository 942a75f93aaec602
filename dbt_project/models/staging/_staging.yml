models:
  - name: stg_settings
    description: >-
      One row: every number of the method. Settings reach dbt this way, never as Jinja text.
    columns:
      - name: srid
        description: EPSG code of the working CRS.
      - name: wealth_kind
        description: positive, centred or vulnerability.
      - name: max_site_depth_m
        description: The study key [shelters] max_depth_m.
      - name: cell_m
        description: The study key [grid] cell_m.
      - name: pixel_m
        description: The study key [grid] pixel_m.
      - name: demand_share
        description: The study key [risk] demand_share.
      - name: hazard_share
        description: The study key [risk] hazard_share.
      - name: hazard_depth_m
        description: The study key [risk] hazard_depth_m.
      - name: fence_iqr
        description: The study key [risk] fence_iqr.
      - name: m2_per_person
        description: The study key [shelters] m2_per_person.
      - name: area_m2
        description: The study key [shelters] area_m2.
      - name: cost
        description: The study key [shelters] cost.
      - name: candidate_vulnerability
        description: The study key [shelters] candidate_vulnerability.
      - name: old_vulnerability
        description: The study key [shelters] old_vulnerability.
      - name: new_vulnerability
        description: The study key [shelters] new_vulnerability.
      - name: road_within_m
        description: The study key [shelters] road_within_m.
      - name: neighbours_within_m
        description: The study key [shelters] neighbours_within_m.
      - name: routes
        description: The study key [walking] routes.
      - name: max_depth_m
        description: The study key [walking] max_depth_m.
      - name: max_hours
        description: The study key [walking] max_hours.
      - name: radius_m
        description: The study key [walking] radius_m.
      - name: dry_speed_kmh
        description: The study key [walking] dry_speed_kmh.
      - name: speed_loss_kmh_per_m
        description: The study key [walking] speed_loss_kmh_per_m.
      - name: cell_link_m
        description: The study key [walking] cell_link_m.
      - name: site_link_m
        description: The study key [walking] site_link_m.
      - name: node_square_m
        description: The study key [walking] node_square_m.
      - name: off_road_speed_share
        description: The study key [walking] off_road_speed_share.
      - name: off_road_m
        description: The study key [walking] off_road_m.
      - name: leave_early
        description: The study key [walking] leave_early.

  - name: stg_floods
    description: One row per flood.
    columns:
      - name: flood
        description: The name of the flood map.
      - name: map_id
        description: The stored map of the flood at its peak.
      - name: walking_map_id
        description: The stored map of the water at the hour of walking.
      - name: extent
        description: Where the map has something to say.

  - name: stg_population
    description: One row per point, polygon or pixel of the population layer.
    columns:
      - name: people
        description: Everyone who lives there.
      - name: wealth
        description: The wealth index, or null if there is none.
      - name: row_id
        description: The row.
      - name: geom
        description: The point or polygon.

  - name: stg_sites
    description: One row per site in the files. Null where the row gives no value.
    columns:
      - name: kind
        description: candidate or existing.
      - name: site_id
        description: The site's id in its file.
      - name: name
        description: The site's name, or its id if it has none.
      - name: area_m2
        description: Floor area.
      - name: capacity
        description: Places for people.
      - name: cost
        description: The cost of building.
      - name: age
        description: old, new, or null if unknown.
      - name: geom
        description: The site's point.

  - name: stg_nodes
    description: One row per line end or shared vertex of the roads.
    columns:
      - name: node_id
        description: The node in the walking network.
      - name: geom
        description: The node's point.

  - name: stg_arcs
    description: One row per stretch of road between two nodes.
    columns:
      - name: arc_id
        description: The arc.
      - name: source
        description: The node it starts at.
      - name: target
        description: The node it ends at.
      - name: bridge
        description: True on a bridge.
      - name: tunnel
        description: True in a tunnel.
      - name: geom
        description: The line, from source to target.

  - name: stg_walks
    description: One row per flood and pair that pgRouting found a path for.
    columns:
      - name: flood
        description: The name of the flood map.
      - name: leave_early
        description: True for a walk made before the flood.
      - name: cell_node
        description: The cell's node.
      - name: site_node
        description: The site's node.
      - name: walk_hours
        description: The least walking time.

  - name: stg_cover
    description: One row per flood and cell, from Model 3 on the existing shelters.
    columns:
      - name: flood
        description: The name of the flood map.
      - name: cell_id
        description: The grid cell.
      - name: uncovered_share
        description: Share of demand that existing shelters alone leave out.
