models:
  - name: int_region_parts
    description: >-
      The boundary in small parts that do not overlap. The whole plane if there is none.
    columns:
      - name: district
        description: The district, or null if none is named.
      - name: geom
        description: The part.

  - name: int_cell_people
    description: >-
      One row per inhabited cell. Points go to the cell that holds them; polygons are shared by
      area.
    columns:
      - name: cell_id
        description: The grid cell.
      - name: grid_column
        description: The cell's west edge, in cells.
      - name: grid_row
        description: The cell's south edge, in cells.
      - name: people
        description: Everyone who lives there.
      - name: district
        description: The district that holds most of the cell's people.
      - name: wealth
        description: The people-weighted mean of the population layer's wealth.
      - name: centre
        description: The cell's centre.

  - name: int_cell_vulnerability
    description: One row per cell, with its wealth and the vulnerability that follows from it.
    columns:
      - name: cell_id
        description: The grid cell.
      - name: wealth
        description: The wealth index, or null if there is none.
      - name: wealth_is_borrowed
        description: True if the cell had no wealth value, and took the nearest.
      - name: vulnerability
        description: How badly a flood harms it. Higher is worse.

  - name: int_cell_floods
    description: One row per flood and cell, with the zonal statistics of its tile.
    columns:
      - name: flood
        description: The name of the flood map.
      - name: cell_id
        description: The grid cell.
      - name: flood_depth_m
        description: Mean depth over the wet part. 0 if dry.
      - name: flooded_area_m2
        description: The wet area.
      - name: flooded_share
        description: The wet part, from 0 to 1.
      - name: is_on_map
        description: False if it lies off the flood map.
