models:
  - name: stg_settings
    description: >-
      One row: every number of the method. Settings reach dbt this way, never as Jinja text.
    columns: &settings
      - name: srid
        description: EPSG code of the working CRS.
      - name: has_osm_data
        description: '{{ doc("has_osm_data") }}'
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
      - name: deep_water_m
        description: The study key [risk] deep_water_m.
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
      - name: floor_m
        description: The study key [shelters] floor_m.
      - name: spread_m
        description: The side of the largest square that a point's people are spread over.
      - name: displaced_above_m
        description: The study key [risk] displaced_above_m.
      - name: mortality
        description: slow, rapid, or table if [lives] mortality gives one.
      - name: mortality_depths_m
        description: The depths of that table, in rising order. Empty without one.
      - name: mortality_shares
        description: The share of people who die at each of those depths.
      - name: drift_share
        description: The study key [dbt] drift_share.
      - name: find
        description: The study key [candidates] find.
      - name: plot_m2
        description: The study key [candidates] plot_m2.
      - name: neighbourhood_m
        description: The study key [candidates] neighbourhood_m.
      - name: per_neighbourhood
        description: The study key [candidates] per_neighbourhood.
      - name: set_back_m
        description: The study key [candidates] set_back_m.
      - name: map_pixel_m
        description: The side of the coarsest pixel of any flood map, or of the grid.
      - name: follows_paper
        description: True if the study has method = "paper".
      - name: bounds
        description: The rectangle of cells within which the flood maps were read.
      - name: last_snapshot_id
        description: The study's latest snapshot when the files were loaded, or null.

sources:
  - name: study
    description: >-
      The study file and the layers that it names, as the load stage wrote them into the study's
      working schema. Geometry is in the CRS of the study.
    schema: "{{ target.schema }}"
    tables:
      - name: settings
        description: The numbers of the study file, in one row.
        columns: *settings
