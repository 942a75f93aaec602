models:
  - name: mart_cell_risk
    description: >-
      One row per flood and inhabited cell: the demand and population risk of the models.
    data_tests:
      - one_row_per:
          arguments:
            columns: [flood, cell_id]
      - in_range:
          arguments:
            shares: [flooded_share, uncovered_share, gross_risk_norm, risk_norm]
            amounts: [people, demand, vulnerability, flood_depth_m, risk]
    columns:
      - name: flood
        description: The name of the flood map.
      - name: cell_id
        description: The grid cell.
      - name: district
        description: The district, or null if none is named.
      - name: x
        description: Easting in metres.
      - name: "y"
        description: Northing in metres.
      - name: people
        description: Everyone who lives there.
      - name: demand
        description: People who need a shelter.
      - name: wealth
        description: The wealth index, or null if there is none.
      - name: wealth_is_borrowed
        description: True if the cell had no wealth value, and took the nearest.
      - name: vulnerability
        description: How badly a flood harms it. Higher is worse.
      - name: flood_depth_m
        description: Mean depth over the wet part. 0 if dry.
      - name: flooded_share
        description: The wet part, from 0 to 1.
      - name: flooded_area_m2
        description: The wet area.
      - name: hazard_class
        description: safe, low, medium or high.
      - name: is_on_map
        description: False if it lies off the flood map.
      - name: gross_risk
        description: Depth x vulnerability x flooded area.
      - name: gross_risk_norm
        description: Gross risk, scaled from 0 to 1.
      - name: uncovered_share
        description: Share of demand that existing shelters alone leave out.
      - name: risk_norm
        description: The risk, scaled from 0 to 1 within its group, over all floods.
      - name: has_safe_route
        description: >-
          Whether any site in range can be reached safely. Null unless routes are safe.
      - name: no_route_reason
        description: Why the cell reaches no site, or null if it does.
      - name: risk
        description: Gross risk x uncovered share.
      - name: geom
        description: The cell's square, in EPSG:4326.

  - name: mart_site_risk
    description: >-
      One row per flood and site: the capacity, cost and shelter risk of the models.
    data_tests:
      - one_row_per:
          arguments:
            columns: [flood, kind, site_id]
      - in_range:
          arguments:
            shares: [flooded_share, risk_norm]
            amounts: [capacity, cost, flood_depth_m, risk]
          config:
            where: left_out_reason is null
    columns:
      - name: flood
        description: The name of the flood map.
      - name: kind
        description: candidate or existing.
      - name: site_id
        description: The site's id in its file.
      - name: name
        description: The site's name, or its id if it has none.
      - name: district
        description: The district, or null if none is named.
      - name: x
        description: Easting in metres.
      - name: "y"
        description: Northing in metres.
      - name: area_m2
        description: Floor area.
      - name: capacity
        description: Places for people.
      - name: cost
        description: The cost of building.
      - name: flood_depth_m
        description: Mean depth over the wet part. 0 if dry.
      - name: flooded_share
        description: The wet part, from 0 to 1.
      - name: is_on_map
        description: False if it lies off the flood map.
      - name: has_road_access
        description: Whether a road lies near enough.
      - name: vulnerability
        description: How badly a flood harms it. Higher is worse.
      - name: risk_norm
        description: The risk, scaled from 0 to 1 within its group, over all floods.
      - name: left_out_reason
        description: Why the site enters no model, or null if it does.
      - name: risk
        description: Depth x vulnerability x flooded share x area.
      - name: geom
        description: The site, in EPSG:4326.

  - name: mart_path_risk
    description: >-
      One row per flood and pair with a path: the evacuation risk of the models.
    data_tests:
      - one_row_per:
          arguments:
            columns: [flood, cell_id, kind, site_id]
      - in_range:
          arguments:
            shares: [risk_norm]
            amounts: [walk_hours]
    columns:
      - name: flood
        description: The name of the flood map.
      - name: cell_id
        description: The grid cell.
      - name: kind
        description: candidate or existing.
      - name: site_id
        description: The site's id in its file.
      - name: distance_m
        description: The straight line from the cell's centre to the site.
      - name: walk_hours
        description: The least walking time.
      - name: leave_early
        description: True for a walk made before the flood.
      - name: risk_norm
        description: The risk, scaled from 0 to 1 within its group, over all floods.
      - name: upgrade_risk_norm
        description: For a shelter that may be upgraded, the risk on the candidates' scale.

  - name: mart_design_risk
    description: One row per flood, usable site and design or upgrade that could be built there.
    data_tests:
      - one_row_per:
          arguments:
            columns: [flood, kind, site_id, design]
      - in_range:
          arguments:
            shares: [risk_norm]
            amounts: [capacity, cost]
    columns:
      - name: flood
        description: The name of the flood map.
      - name: kind
        description: candidate or existing.
      - name: site_id
        description: The site's id in its file.
      - name: design
        description: The design's name, or upgrade.
      - name: cost
        description: The cost of building.
      - name: flood_depth_m
        description: Mean depth over the wet part. 0 if dry.
      - name: capacity
        description: The places it adds.
      - name: risk_norm
        description: The risk of those places, on the candidates' scale.
      - name: upgraded_risk_norm
        description: For an upgrade, the risk of the old places afterwards.
