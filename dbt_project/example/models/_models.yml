models:
  - name: shelter_supplies
    description: One row for each flood and shelter of the plan, with the water to store there.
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
      - name: people
        description: The people who are sent here.
      - name: water_litres
        description: The water that they need for three days.
        data_tests:
          - not_null
