models:
  - name: mart_cell_risk
    description: >-
      One row per flood and inhabited cell: the demand and population risk of the models.
    data_tests:
      - one_row_per:
          name: one_row_per_mart_cell_risk
          description: No row is there twice, or lacks a part of its key.
          arguments:
            columns: [flood, cell_id]
      - in_range:
          name: in_range_mart_cell_risk
          description: No number is missing, or outside its possible range.
          arguments:
            shares: [flooded_share, uncovered_share, gross_risk_norm, risk_norm]
            amounts:
              - people
              - demand
              - vulnerability
              - flood_depth_m
              - risk
              - people_off_map
              - people_in_deep_water
              - expected_deaths
              - expected_deaths_slow
              - expected_deaths_rapid
              - need
    columns:
      - name: flood
        description: '{{ doc("flood") }}'
      - name: cell_id
        description: '{{ doc("cell_id") }}'
      - name: district
        description: '{{ doc("cell_district") }}'
      - name: x
        description: The easting of the cell's centre, in metres, in the CRS of the study.
      - name: "y"
        description: The northing of the cell's centre, in metres, in the CRS of the study.
      - name: people
        description: '{{ doc("cell_people") }}'
      - name: demand
        description: '{{ doc("cell_demand") }}'
      - name: wealth
        description: '{{ doc("cell_wealth") }}'
      - name: wealth_is_borrowed
        description: '{{ doc("wealth_is_borrowed") }}'
      - name: vulnerability
        description: '{{ doc("cell_vulnerability") }}'
      - name: flood_depth_m
        description: '{{ doc("cell_flood_depth_m") }}'
      - name: flooded_share
        description: '{{ doc("cell_flooded_share") }}'
      - name: flooded_area_m2
        description: '{{ doc("flooded_area_m2") }}'
      - name: hazard_class
        description: '{{ doc("hazard_class") }}'
      - name: is_on_map
        description: '{{ doc("cell_is_on_map") }}'
      - name: gross_risk
        description: '{{ doc("gross_risk") }}'
      - name: gross_risk_norm
        description: '{{ doc("gross_risk_norm") }}'
      - name: uncovered_share
        description: '{{ doc("uncovered_share") }}'
      - name: risk_norm
        description: The cell's risk, scaled from 0 to 1 among all cells in all floods.
      - name: has_safe_route
        description: '{{ doc("has_safe_route") }}'
      - name: no_route_reason
        description: '{{ doc("no_route_reason") }}'
      - name: risk
        description: Gross risk x uncovered share.
      - name: geom
        description: The square of the cell.
      - name: people_off_map
        description: '{{ doc("people_off_map") }}'
      - name: people_in_water
        description: '{{ doc("people_in_water") }}'
      - name: people_in_deep_water
        description: '{{ doc("people_in_deep_water") }}'
      - name: people_displaced
        description: >-
          The cell's people in water deeper than [risk] displaced_above_m.
      - name: expected_deaths
        description: >-
          Deaths among the displaced if nobody left home, by [lives] mortality. It ranks places, and
          is not a forecast.
      - name: expected_deaths_slow
        description: >-
          Those deaths by the curve for water that rises slowly.
      - name: expected_deaths_rapid
        description: >-
          Those deaths by the curve for water that rises fast.
      - name: need
        description: >-
          Places that the cell's displaced people need, which is [risk] demand_share of them.
      - name: early_share
        description: >-
          The share of the cell's displaced who live in water too deep to wade, and so must leave
          before it comes. 0 with the paper's routes.

  - name: mart_cell_districts
    description: One row per inhabited cell and district in which some of its people live.
    columns:
      - name: cell_id
        description: '{{ doc("cell_id") }}'
      - name: district
        description: The district, or null if none is named.
      - name: people
        description: The people of the cell who live in the district.
      - name: share
        description: >-
          Their share of the cell's people, from 0 to 1. The cell's need, and what a plan does for
          it, count for the district in this share.

  - name: mart_site_risk
    description: >-
      One row per flood and site: the capacity, cost and shelter risk of the models.
    data_tests:
      - one_row_per:
          name: one_row_per_mart_site_risk
          description: No row is there twice, or lacks a part of its key.
          arguments:
            columns: [flood, kind, site_id]
      - in_range:
          name: in_range_mart_site_risk
          description: No number is missing, or outside its possible range.
          arguments:
            shares: [flooded_share, risk_norm]
            amounts: [capacity, cost, flood_depth_m, risk]
          config:
            where: left_out_reason is null
    columns:
      - name: flood
        description: '{{ doc("flood") }}'
      - name: kind
        description: '{{ doc("kind") }}'
      - name: site_id
        description: '{{ doc("site_id") }}'
      - name: name
        description: '{{ doc("site_name") }}'
      - name: district
        description: '{{ doc("site_district") }}'
      - name: x
        description: The easting of the site, in metres, in the CRS of the study.
      - name: "y"
        description: The northing of the site, in metres, in the CRS of the study.
      - name: area_m2
        description: '{{ doc("site_area_m2") }}'
      - name: capacity
        description: '{{ doc("site_capacity") }}'
      - name: cost
        description: '{{ doc("site_cost") }}'
      - name: flood_depth_m
        description: '{{ doc("site_flood_depth_m") }}'
      - name: flooded_share
        description: '{{ doc("site_flooded_share") }}'
      - name: is_on_map
        description: '{{ doc("is_on_map") }}'
      - name: has_road_access
        description: '{{ doc("has_road_access") }}'
      - name: vulnerability
        description: '{{ doc("site_vulnerability") }}'
      - name: risk_norm
        description: >-
          The site's risk, scaled from 0 to 1 among the sites of its kind in all floods. Null if it
          is left out.
      - name: left_out_reason
        description: '{{ doc("left_out_reason") }}'
      - name: risk
        description: '{{ doc("site_risk") }}'
      - name: geom
        description: '{{ doc("site_geom") }}'
      - name: floor_m
        description: '{{ doc("floor_m") }}'
      - name: usable_places
        description: >-
          Its places in this flood: all of them, or none if the water is above its floor.
      - name: is_found
        description: '{{ doc("is_found") }}'
      - name: list_position
        description: '{{ doc("list_position") }}'
      - name: nearby_depth_m
        description: '{{ doc("nearby_depth_m") }}'

  - name: mart_path_risk
    description: >-
      One row per flood and pair with a path: the evacuation risk of the models.
    data_tests:
      - one_row_per:
          name: one_row_per_mart_path_risk
          description: No row is there twice, or lacks a part of its key.
          arguments:
            columns: [flood, cell_id, kind, site_id]
      - in_range:
          name: in_range_mart_path_risk
          description: No number is missing, or outside its possible range.
          arguments:
            shares: [risk_norm]
            amounts: [walk_hours]
    columns:
      - name: flood
        description: '{{ doc("flood") }}'
      - name: cell_id
        description: '{{ doc("cell_id") }}'
      - name: kind
        description: '{{ doc("kind") }}'
      - name: site_id
        description: '{{ doc("site_id") }}'
      - name: distance_m
        description: '{{ doc("distance_m") }}'
      - name: walk_hours
        description: '{{ doc("walk_hours") }}'
      - name: leave_early
        description: '{{ doc("leave_early") }}'
      - name: risk_norm
        description: >-
          The walking time, scaled from 0 to 1 among the walks to sites of this kind in all floods.
      - name: upgrade_risk_norm
        description: >-
          For a shelter that may be upgraded, the same on the scale of the walks to candidates.

  - name: mart_design_risk
    description: One row per flood, usable site and design or upgrade that could be built there.
    data_tests:
      - one_row_per:
          name: one_row_per_mart_design_risk
          description: No row is there twice, or lacks a part of its key.
          arguments:
            columns: [flood, kind, site_id, design]
      - in_range:
          name: in_range_mart_design_risk
          description: No number is missing, or outside its possible range.
          arguments:
            shares: [risk_norm]
            amounts: [capacity, cost]
    columns:
      - name: flood
        description: '{{ doc("flood") }}'
      - name: kind
        description: '{{ doc("kind") }}'
      - name: site_id
        description: '{{ doc("site_id") }}'
      - name: design
        description: The name of the design, or upgrade.
      - name: cost
        description: The cost of this design here, in the currency of the budget.
      - name: flood_depth_m
        description: The mean depth over the wet part of this design's footprint. 0 if it is dry.
      - name: capacity
        description: The places that it adds.
      - name: risk_norm
        description: The risk of those places, from 0 to 1 on the scale of the candidates.
      - name: upgraded_risk_norm
        description: For an upgrade, the risk of the old places afterwards, from 0 to 1.
      - name: floor_m
        description: '{{ doc("floor_m") }}'
      - name: usable_places
        description: >-
          The places that it adds in this flood. An upgrade that raises the floor above the water
          adds the old places too.
