models:
  - name: routed_networks
    description: Routing. One row per flood and time of leaving, with its walking network.
    columns:
      - name: flood
        description: '{{ doc("flood") }}'
      - name: leave_early
        description: '{{ doc("leave_early") }}'
      - name: network_id
        description: '{{ doc("network_id") }}'

  - name: routed_walks
    description: Routing. One row per network and pair, with its least walking time by pgRouting.
    columns:
      - name: network_id
        description: '{{ doc("network_id") }}'
      - name: cell_node
        description: The cell's node.
      - name: site_node
        description: The site's node.
      - name: walk_hours
        description: '{{ doc("walk_hours") }}'

  - name: solved_cover
    description: The solver. One row per flood and cell, from Model 3 on the existing shelters.
    columns:
      - name: flood
        description: '{{ doc("flood") }}'
      - name: cell_id
        description: '{{ doc("cell_id") }}'
      - name: uncovered_share
        description: '{{ doc("uncovered_share") }}'

  - name: plan_limits
    description: One row, with the plan's model, and the budget or count that it must keep.
    columns:
      - name: budget
        description: The budget, if one limits the plan.
      - name: shelters
        description: The number of shelters asked for, if that limits the plan.
      - name: model
        description: risk (Model 1), coverage (Model 2) or lives.

  - name: plan_sites
    description: The solver's plan. One row per flood and shelter that it builds or uses.
    columns:
      - name: flood
        description: '{{ doc("flood") }}'
      - name: kind
        description: '{{ doc("kind") }}'
      - name: site_id
        description: '{{ doc("site_id") }}'
      - name: design
        description: '{{ doc("run_design") }}'
      - name: built
        description: '{{ doc("built") }}'
      - name: capacity
        description: '{{ doc("run_capacity") }}'
      - name: cost
        description: '{{ doc("run_cost") }}'
      - name: people
        description: '{{ doc("run_people") }}'

  - name: plan_assignments
    description: The solver's plan. One row per flood, cell, shelter and step.
    columns:
      - name: flood
        description: '{{ doc("flood") }}'
      - name: cell_id
        description: '{{ doc("cell_id") }}'
      - name: kind
        description: '{{ doc("kind") }}'
      - name: site_id
        description: '{{ doc("site_id") }}'
      - name: step
        description: '{{ doc("step") }}'
      - name: people
        description: '{{ doc("people_sent") }}'

  - name: plan_unserved
    description: The solver's plan. One row per flood and cell with people who get no shelter.
    columns:
      - name: flood
        description: '{{ doc("flood") }}'
      - name: cell_id
        description: '{{ doc("cell_id") }}'
      - name: people
        description: '{{ doc("people_unserved") }}'
      - name: reason
        description: '{{ doc("unserved_reason") }}'
