models:
  - name: int_region_parts
    description: >-
      The boundary in small parts that do not overlap. The whole plane if there is none.
    columns:
      - name: district
        description: The district, or null if none is named.
      - name: geom
        description: The part.

  - name: int_people_by_district
    description: >-
      One row per cell and district that have people in common. Points go to the cell that holds
      them; polygons are shared by area.
    columns:
      - name: grid_column
        description: The cell's west edge, in cells.
      - name: grid_row
        description: The cell's south edge, in cells.
      - name: district
        description: The district, or null if none is named.
      - name: people
        description: The people who live in both.
      - name: wealth_total
        description: The sum of their wealth.
      - name: people_with_wealth
        description: Those of them whose wealth is given.

  - name: int_people_off_map
    description: One row per flood and cell with people on unknown ground.
    columns:
      - name: flood
        description: '{{ doc("flood") }}'
      - name: grid_column
        description: The cell's west edge, in cells.
      - name: grid_row
        description: The cell's south edge, in cells.
      - name: people
        description: '{{ doc("people_off_map") }}'

  - name: int_cell_people
    description: One row per inhabited cell.
    columns:
      - name: cell_id
        description: '{{ doc("cell_id") }}'
      - name: grid_column
        description: The cell's west edge, in cells.
      - name: grid_row
        description: The cell's south edge, in cells.
      - name: people
        description: '{{ doc("cell_people") }}'
      - name: district
        description: '{{ doc("cell_district") }}'
      - name: wealth
        description: The people-weighted mean of the population layer's wealth.
      - name: centre
        description: The cell's centre.

  - name: int_cell_vulnerability
    description: One row per cell, with its wealth and the vulnerability that follows from it.
    columns:
      - name: cell_id
        description: '{{ doc("cell_id") }}'
      - name: wealth
        description: '{{ doc("cell_wealth") }}'
      - name: wealth_is_borrowed
        description: '{{ doc("wealth_is_borrowed") }}'
      - name: vulnerability
        description: '{{ doc("cell_vulnerability") }}'

  - name: int_tile_exposure
    description: >-
      One row per flood and tile of people with anyone in its water, summed pixel by pixel.
    columns:
      - name: flood
        description: '{{ doc("flood") }}'
      - name: grid_column
        description: The west edge of the cell that they belong to, in cells.
      - name: grid_row
        description: The south edge of that cell, in cells.
      - name: district
        description: The district that they belong to, or null if none is named.
      - name: steps
        description: The depths at which they live, rounded up to whole decimetres.
      - name: people_by_step
        description: The people at each of those steps.
      - name: people_in_water
        description: All of them.
      - name: people_displaced
        description: Those in water deeper than [risk] displaced_above_m.
      - name: people_who_cannot_wade
        description: >-
          The displaced whose homes are deeper than [walking] max_depth_m when people walk.
      - name: people_in_deep_water
        description: Those in water deeper than [risk] deep_water_m.
      - name: deaths_slow
        description: The displaced, each times the slow curve's mortality at their depth.
      - name: deaths_rapid
        description: The same by the rapid curve.
      - name: deaths_by_table
        description: The same by the study's own table, or 0 if it has none.

  - name: int_cell_floods
    description: One row per flood and cell, with the zonal statistics of its tile.
    columns:
      - name: flood
        description: '{{ doc("flood") }}'
      - name: cell_id
        description: '{{ doc("cell_id") }}'
      - name: flood_depth_m
        description: '{{ doc("cell_flood_depth_m") }}'
      - name: flooded_area_m2
        description: '{{ doc("flooded_area_m2") }}'
      - name: flooded_share
        description: '{{ doc("cell_flooded_share") }}'
      - name: deepest_m
        description: The deepest pixel of the cell. Null if it is dry.
      - name: is_on_map
        description: '{{ doc("cell_is_on_map") }}'
      - name: people_off_map
        description: '{{ doc("people_off_map") }}'
