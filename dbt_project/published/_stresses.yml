schemas:
  - name: highground
    tables:
      - name: stress_failures
        made_from: [highground_store.stresses]
        description: >-
          Who loses their place if a shelter fails: one row for each stress test, flood, shelter
          and cell that sends people there. Shelters fail one at a time.
        columns:
          - name: stress_id
            description: '{{ doc("stress_id") }}'
          - name: flood
            description: '{{ doc("flood") }}'
          - name: kind
            description: '{{ doc("kind") }}'
          - name: site_id
            description: '{{ doc("site_id") }}'
          - name: cell_id
            description: '{{ doc("cell_id") }}'
          - name: people
            description: The people of this cell who lose their place.
          - name: people_rehoused
            description: Those who find a place that the plan leaves empty, the shortest walk first.

      - name: stress_draws
        made_from: [highground_store.stresses, highground.snapshot_cell_depths]
        description: >-
          One row for each stress test and draw of the evidence. Deaths are those avoided beyond
          today's, as a mean over the floods. They rank plans, and are not a forecast.
        columns:
          - name: stress_id
            description: '{{ doc("stress_id") }}'
          - name: draw
            description: Its number, from 1.
          - name: depth_shift_m
            description: What is added to every depth, at homes and at sites. Dry land stays dry.
          - name: demand_share
            description: The share of the displaced who need a shelter.
          - name: mortality
            description: The mortality curve. slow, rapid, or table for the study's own.
          - name: cost_factor
            description: What every cost is multiplied by.
          - name: need
            description: The people who then need a shelter, in the design flood.
          - name: shelters_built
            description: The plan's shelters and upgrades that its budget then pays for, in order.
          - name: shelters_drowned
            description: Those of them that have water above their floor, in the design flood.
          - name: deaths_avoided
            description: The plan's gain in this draw.
          - name: best_deaths_avoided
            description: The gain of the best plan that was found for this draw alone.
          - name: regret
            description: best_deaths_avoided, less deaths_avoided.
          - name: offered_deaths_avoided
            description: The gain of the plan that does best over all the draws.
          - name: status
            description: How the search for this draw ended. optimal, gap limit or time limit.
          - name: gap
            description: >-
              The most by which that search may miss the optimum, as a share. Null if unknown.

      - name: stress_assumptions
        made_from: [highground.stress_draws]
        description: One row for each stress test and assumption that differs between its draws.
        columns:
          - name: stress_id
            description: '{{ doc("stress_id") }}'
          - name: assumption
            description: depth_shift_m, demand_share, mortality or cost_factor.
          - name: share_of_spread
            description: >-
              The share of the variance in the plan's gain that it explains alone, from 0 to 1. The
              shares need not add up to 1.
          - name: gain_when_low
            description: >-
              The plan's mean gain in the draws with its lowest values, or with the mildest curve.
          - name: gain_when_high
            description: The same, with its highest values or the harshest curve.

  - name: highground_store
    tables:
      - name: stresses
        made_from: [highground_store.runs]
        description: One row for each stress test.
        columns:
          - name: stress_id
            description: '{{ doc("stress_id") }}'
          - name: run_id
            description: The plan that was tested.
          - name: offered_run_id
            description: >-
              Of the plans tried, the one that avoids most deaths over all the draws. It is run_id
              if none did better.
          - name: created_at
            description: '{{ doc("created_at") }}'
          - name: settings
            description: The keys of [stress], as they were used.
          - name: assumptions
            description: What the test assumes, in sentences.

      - name: stress_floods
        made_from: [highground_store.stresses, highground.snapshot_paths]
        description: One row for each stress test and flood.
        columns:
          - name: stress_id
            description: '{{ doc("stress_id") }}'
          - name: flood
            description: '{{ doc("flood") }}'
          - name: need
            description: Displaced people who are expected to need a shelter.
          - name: people_out_of_reach
            description: Those who can walk to no usable shelter.
          - name: people_over_places
            description: >-
              If everyone goes to the nearest usable shelter, those who arrive beyond its places.
          - name: first_come_people
            description: Those who get a place if it is first come, first served.
          - name: people_turned_away
            description: Those who can walk to a usable shelter, but then find every one full.
          - name: first_come_deaths_avoided
            description: >-
              Deaths that new and existing shelters together avoid if it is first come, first
              served, by [lives] mortality.
          - name: first_come_deaths_avoided_slow
            description: The same, by the mortality curve for water that rises slowly.
          - name: first_come_deaths_avoided_rapid
            description: The same, by the mortality curve for water that rises rapidly.

      - name: stress_shelters
        made_from: [highground_store.stress_floods]
        description: One row for each stress test, flood and shelter with usable places.
        columns:
          - name: stress_id
            description: '{{ doc("stress_id") }}'
          - name: flood
            description: '{{ doc("flood") }}'
          - name: kind
            description: '{{ doc("kind") }}'
          - name: site_id
            description: '{{ doc("site_id") }}'
          - name: places
            description: Its usable places in this flood.
          - name: people
            description: >-
              The people whom the plan sends here, and who lose their place if it fails. For a plan
              of the paper's models, those whom the lives model would send.
          - name: nearest_arrivals
            description: The people who arrive if everyone goes to the nearest usable shelter.
          - name: first_come_people
            description: The people who get a place here if it is first come, first served.

      - name: stress_votes
        made_from: [highground.stress_draws]
        description: One row for each stress test, and site that any of its plans builds.
        columns:
          - name: stress_id
            description: '{{ doc("stress_id") }}'
          - name: kind
            description: '{{ doc("kind") }}'
          - name: site_id
            description: '{{ doc("site_id") }}'
          - name: draws
            description: How many draws build here, in their own best plan.
          - name: site_group
            description: >-
              Near neighbours share a group, since they split their votes. Group 1 is chosen most.
          - name: group_draws
            description: How many draws build at any site of the group.
