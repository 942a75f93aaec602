# What the dashboard shows. `params` are Superset's. `make test-superset` checks each chart.

# A chart that is opened without the dashboard's filters would add up studies and floods. These
# figures are then empty instead.
metrics:
  highground.dashboard_floods:
    # Superset picks a flood before it has applied the first study, so that study's must be first.
    Design flood first: min(case when is_design_flood then study end)
  highground.dashboard_plans:
    People in water: case when count(*) = 1 then sum(people_in_water) end
    Need a shelter: case when count(*) = 1 then sum(demand) end
    Get a shelter: case when count(*) = 1 then sum(people_sheltered) end
    Get none: case when count(*) = 1 then sum(people_unserved) end
    New shelters: case when count(*) = 1 then sum(shelters) end
    Cost: case when count(*) = 1 then sum(cost) end
  highground.dashboard_unserved:
    People: case when min(study) = max(study) and min(flood) = max(flood) then sum(people) end
  highground.dashboard_map:
    # Superset draws the highest value first. With the chart's multiplier of -1, that is the
    # smallest dot, so no shelter is hidden.
    Radius: -max(radius_m)
  highground.dashboard_curve:
    With new shelters:
      case when min(study) = max(study) and min(flood) = max(flood) then max(people_sheltered) end
    Today:
      case when min(study) = max(study) and min(flood) = max(flood)
      then max(people_sheltered_today) end

labels:
  capacity: Places
  cause: Cause
  created_at: Made (UTC)
  currency: Currency
  description: Rule
  district: District
  failures: Rows found
  flood: Flood
  flood_depth_m: Water, m
  hours_since_good: Hours ago
  is_generated: Generated data
  is_outdated: Outdated
  last_good_at: Last good refresh (UTC)
  load_pct: Full, %
  max_walk_minutes: Longest walk, min
  model: Model
  name: Name
  outcome: Outcome
  people: People
  people_leave_early: Must leave early
  people_new: In new places
  people_off_map: Flood unknown
  people_too_deep: Walk too deep
  reason: Reason
  role: Role
  run_id: Run
  stage: Stage
  started_at: Latest refresh (UTC)
  status: Status
  study: Study
  upgrades: Upgrades

# These can be told apart with the common kinds of colour blindness.
colours:
  No shelter: "#D55E00"
  People: "#D55E00"
  New or upgraded shelter: "#0072B2"
  With new shelters: "#0072B2"
  Existing shelter: "#555555"
  Today: "#555555"

rows:
  - - &figure
      key: people_in_water
      title: In water
      description: People who live where this flood's map shows water.
      view: highground.dashboard_plans
      width: 2
      height: 18
      params: &number
        viz_type: big_number_total
        metric: People in water
        y_axis_format: ",.0f"
        header_font_size: 0.5
        subtitle: people
        subtitle_font_size: 0.2
    - <<: *figure
      key: demand
      title: In need
      description: >-
        People who need a shelter: a share of everyone or, in the lives model, of the displaced.
      params: {<<: *number, metric: Need a shelter}
    - <<: *figure
      key: people_sheltered
      title: Sheltered
      description: People with a place in a new or an existing shelter.
      params: {<<: *number, metric: Get a shelter}
    - <<: *figure
      key: people_unserved
      title: Left out
      description: People who need a shelter and get none.
      params: {<<: *number, metric: Get none}
    - <<: *figure
      key: shelters
      title: To build
      description: New shelters. Upgrades are not counted.
      params: {<<: *number, metric: New shelters, subtitle: shelters}
    - <<: *figure
      key: cost
      title: Cost
      description: The cost of all that is built, in the study's currency.
      params: {<<: *number, metric: Cost, subtitle: in all}

  - - key: plan
      title: The latest plan
      description: Which plan this is, and how many of its people have a dangerous walk.
      view: highground.dashboard_plans
      width: 12
      height: 18
      params: &table
        viz_type: table
        query_mode: raw
        row_limit: 50000
        table_timestamp_format: "%Y-%m-%d %H:%M"
        allow_render_html: false  # names come from users' files
        show_cell_bars: false
        all_columns:
          [study, flood, run_id, created_at, model, status, upgrades, people_new, people_too_deep,
           people_leave_early, people_off_map, currency, is_generated, is_outdated]
        column_config:
          run_id: {d3NumberFormat: d}
          people_new: &whole {d3NumberFormat: ",.0f", d3SmallNumberFormat: ",.0f"}
          people_off_map: *whole
          people_too_deep: *whole
          people_leave_early: *whole

  - - key: map
      title: Shelters, and people without one
      description: The larger a red dot, the more people there get no shelter.
      view: highground.dashboard_map
      width: 8
      height: 60
      params:
        viz_type: deck_scatter
        spatial: {type: latlong, lonCol: lon, latCol: lat}
        dimension: layer
        color_scheme_type: categorical_palette
        color_scheme: supersetColors
        point_radius_fixed: {type: metric, value: Radius}
        point_unit: radius_m
        multiplier: -1
        tooltip_contents: [people_rounded]
        min_radius: 1
        max_radius: 14
        autozoom: true
        legend_position: bl
        row_limit: 50000
    - key: reasons
      title: Why people get no shelter
      description: The glossary and the report explain each reason.
      view: highground.dashboard_unserved
      width: 4
      height: 60
      params:
        viz_type: echarts_timeseries_bar
        orientation: horizontal
        x_axis: reason
        metrics: [People]
        x_axis_sort: People
        x_axis_sort_asc: true
        y_axis_format: ",.0f"
        show_value: true
        show_legend: false

  - - key: districts
      title: People without a shelter, by district and reason
      description: People count in the district where they live.
      view: highground.dashboard_unserved
      width: 8
      height: 56
      params:
        viz_type: pivot_table_v2
        groupbyRows: [district]
        groupbyColumns: [reason]
        metrics: [People]
        metricsLayout: COLUMNS
        aggregateFunction: Sum
        valueFormat: ",.0f"
        rowTotals: true
        colTotals: true
        rowOrder: value_z_to_a
        colOrder: value_z_to_a
        allow_render_html: false
        row_limit: 50000
    - key: curve
      title: What money buys (after a sweep)
      description: >-
        Displaced people who get a shelter that stays usable, as the lives model counts them. It is
        empty until you run `highground sweep STUDY --budget ...` on the latest snapshot.
      view: highground.dashboard_curve
      width: 4
      height: 56
      params:
        viz_type: echarts_timeseries_line
        x_axis: cost
        metrics: [With new shelters, Today]
        markerEnabled: true
        x_axis_title: Cost
        x_axis_number_format: SMART_NUMBER
        x_axis_title_margin: 30
        y_axis_title: Displaced people sheltered
        y_axis_title_position: Left
        y_axis_title_margin: 50
        y_axis_format: ",.0f"
        truncateXAxis: false
        legendType: plain

  - - key: notices
      title: Dangers, doubts and warnings
      description: What the plan leaves unsafe in its rarest flood, and what it assumes of its files.
      view: highground.dashboard_notices
      has_flood: false
      width: 12
      height: 36
      params:
        <<: *table
        all_columns: [urgency, kind, people, message]
        order_by_cols: ['["urgency", true]', '["message", true]']
        column_config:
          people: *whole

  - - key: load
      title: Shelter load
      description: Each shelter that the plan builds or uses, with the new ones first.
      view: highground.dashboard_shelters
      width: 12
      height: 56
      params:
        <<: *table
        all_columns:
          [name, district, role, capacity, people, load_pct, max_walk_minutes, flood_depth_m,
           people_too_deep, people_leave_early]
        order_by_cols: ['["role", false]', '["people", false]', '["name", true]']
        include_search: true
        page_length: 200
        column_config:
          capacity: *whole
          people: *whole
          load_pct: {<<: *whole, showCellBars: true}
          max_walk_minutes: *whole
          flood_depth_m: {d3NumberFormat: ".2f", d3SmallNumberFormat: ".2f"}
          people_too_deep: *whole
          people_leave_early: *whole

  - - key: freshness
      title: Freshness
      description: When the study was last refreshed with success, and how its latest refresh went.
      view: highground.latest_refreshes
      has_flood: false
      width: 12
      height: 19
      params:
        <<: *table
        all_columns: [last_good_at, hours_since_good, started_at, outcome, stage, cause]
        column_config:
          hours_since_good: {d3NumberFormat: ",.1f", d3SmallNumberFormat: ",.1f"}

  - - key: tests
      title: Data quality
      description: The latest result of each dbt test. data_test_failures has the rows it found.
      view: highground.latest_data_tests
      has_flood: false
      width: 12
      height: 44
      params:
        <<: *table
        all_columns: [status, name, failures, description]
        order_by_cols: ['["failures", false]', '["name", true]']
        column_config:
          failures: *whole
