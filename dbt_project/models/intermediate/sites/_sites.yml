models:
  - name: int_sites
    description: One row per site, with the method's defaults filled in.
    columns:
      - name: kind
        description: candidate or existing.
      - name: site_id
        description: The site's id in its file.
      - name: name
        description: The site's name, or its id if it has none.
      - name: district
        description: The district, or null if none is named.
      - name: area_m2
        description: Floor area.
      - name: capacity
        description: Places for people.
      - name: cost
        description: The cost of building.
      - name: vulnerability
        description: How badly a flood harms it. Higher is worse.
      - name: has_road_access
        description: Whether a road lies near enough.
      - name: is_inside
        description: Whether it lies inside the boundary.
      - name: geom
        description: The site's point.

  - name: int_site_floods
    description: One row per flood and site, with the zonal statistics of its footprint.
    columns:
      - name: flood
        description: The name of the flood map.
      - name: kind
        description: candidate or existing.
      - name: site_id
        description: The site's id in its file.
      - name: flood_depth_m
        description: Mean depth over the wet part. 0 if dry.
      - name: flooded_share
        description: The wet part, from 0 to 1.
      - name: is_on_map
        description: False if it lies off the flood map.
      - name: left_out_reason
        description: Why the site enters no model, or null if it does.
      - name: risk
        description: Depth x vulnerability x flooded share x area.
