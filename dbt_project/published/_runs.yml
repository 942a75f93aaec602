# The views in sql/views pass these columns on, with their meanings.
schemas:
  - name: highground_store
    tables:
      - name: runs
        made_from: [plan_limits, highground.snapshots]
        description: One row for each plan.
        columns:
          - name: run_id
            description: '{{ doc("run_id") }}'
          - name: snapshot_id
            description: '{{ doc("snapshot_id") }}'
          - name: created_at
            description: '{{ doc("created_at") }}'
          - name: version
            description: '{{ doc("version") }}'
          - name: made_by
            description: >-
              The command that made it: run, solve, sweep, compare, why-not or stress.
          - name: name
            description: The name that `solve --name` gave the plan, or null.
          - name: kept_from_run_id
            description: The adopted run whose shelters this plan keeps on newer data, or null.
          - name: fingerprint
            description: A hash of the plan's settings and the code that made it.
          - name: settings
            description: >-
              The settings of this plan: the study file and any flags, with defaults filled in.
          - name: status
            description: optimal, gap limit, or time limit (the best plan found in the time).
          - name: gap
            description: >-
              The proven distance from the best possible objective, as a share of the objective.
              Null if none is proven.
          - name: objective
            description: >-
              What the plan optimises, over all floods: risk (lower is better), or people for the
              coverage model and deaths avoided beyond today's for the lives model (higher is
              better). With [plan] floods = "regret" it is the worst regret of any flood, and lower
              is better for every model.
          - name: notes
            description: Why the plan looks as it does, where that might surprise.
          - name: messages
            description: The code and values of each note and warning, by its English text.
          - name: seconds
            description: Seconds spent in each stage before publishing.
          - name: nothing_built_reason
            description: Why the plan builds nothing. Null if it builds something.
          - name: cheapest_cost
            description: The least that a shelter costs, if that is why nothing is built.
          - name: warnings
            description: Warnings about this plan alone. Its snapshot has those about the inputs.
          - name: notices
            description: '{{ doc("stored_notices") }}'
          - name: key_notes
            description: Those of the notes that no reader should miss.
          - name: is_outdated
            description: >-
              True if, when the plan was made, the study's files or settings or Highground itself
              no longer matched the risks that it used. Its warnings say what had changed.

      - name: run_floods
        made_from: [plan_assignments, plan_unserved]
        description: One row for each run and flood.
        columns:
          - name: run_id
            description: '{{ doc("run_id") }}'
          - name: flood
            description: '{{ doc("flood") }}'
          - name: objective
            description: >-
              The model's value in this flood: risk, people for the coverage model, or deaths avoided
              beyond today's for the lives model.
          - name: regret
            description: >-
              How much worse that is than the best plan for this flood alone. Null unless the plan
              minimises regret.
          - name: pr
            description: >-
              Population risk: the mean normalised cell risk of the people sent to new shelters.
              Higher is better.
          - name: sr
            description: >-
              Shelter risk: the mean normalised risk of the new shelters, by capacity. Lower is
              better.
          - name: er
            description: >-
              Evacuation risk: the mean normalised walking risk of the people sent to new shelters.
              Lower is better.
          - name: demand
            description: >-
              People who need a shelter: a share of everyone, or in the lives model a share of the
              displaced.
          - name: people_new
            description: People in new shelters, and in the added places of upgrades.
          - name: people_existing
            description: People in the present places of existing shelters.
          - name: people_filled
            description: People given spare places by fill. They count in no other indicator.
          - name: covered_pct
            description: >-
              people_new + people_existing, as a percentage of demand. People given spare places by
              fill do not count.
          - name: people_unserved
            description: People who need a shelter and get none.
          - name: people_too_deep
            description: >-
              People whose route crosses permanent water, or water above [walking] max_depth_m, and
              who do not leave early.
          - name: people_leave_early
            description: >-
              People with a shelter but no safe route to it, who must walk before the water comes.
          - name: covered_early_pct
            description: The part of covered_pct that depends on a warning, in percentage points.

      - name: run_sites
        made_from: [plan_sites]
        description: One row for each run, flood and open shelter.
        columns:
          - name: fid
            description: '{{ doc("fid") }}'
          - name: run_id
            description: '{{ doc("run_id") }}'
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
          - name: people_filled
            description: People given spare places here by fill.

      - name: assignments
        made_from: [plan_assignments, highground_store.routes]
        description: One row for each run, flood, route and step.
        columns:
          - name: fid
            description: '{{ doc("fid") }}'
          - name: run_id
            description: '{{ doc("run_id") }}'
          - name: flood
            description: '{{ doc("flood") }}'
          - name: leave_early
            description: '{{ doc("leave_early") }}'
          - name: people_leave_early
            description: >-
              Those of the people who must leave before the water comes: all on a route with
              leave_early, and on a safe route those whose homes are too deep to wade out of.
          - name: route_id
            description: The route that these people walk.
          - name: step
            description: '{{ doc("step") }}'
          - name: people
            description: '{{ doc("people_sent") }}'
          - name: too_deep
            description: >-
              True if they would cross permanent water, or water above [walking] max_depth_m. False
              if they leave early.

      - name: routes
        made_from: [routed_networks, plan_assignments]
        description: One row for each route that a plan has used.
        columns:
          - name: route_id
            description: The route.
          - name: network_id
            description: '{{ doc("network_id") }}'
          - name: crosses_permanent_water
            description: True if it crosses a river, a lake or the sea without a bridge.
          - name: cell_id
            description: '{{ doc("cell_id") }}'
          - name: kind
            description: '{{ doc("kind") }}'
          - name: site_id
            description: '{{ doc("site_id") }}'
          - name: walk_hours
            description: '{{ doc("walk_hours") }}'
          - name: length_m
            description: The length of the route.
          - name: max_depth_m
            description: The deepest water on the route during the flood, not counting bridges.
          - name: in_water_m
            description: >-
              Metres of the route that are under water during the flood, not counting bridges.
          - name: geom
            description: The route that is walked.

      - name: unserved
        made_from: [plan_unserved]
        description: One row for each run, flood and cell with people who get no shelter.
        columns:
          - name: fid
            description: '{{ doc("fid") }}'
          - name: run_id
            description: '{{ doc("run_id") }}'
          - name: flood
            description: '{{ doc("flood") }}'
          - name: cell_id
            description: '{{ doc("cell_id") }}'
          - name: people
            description: '{{ doc("people_unserved") }}'
          - name: reason
            description: '{{ doc("unserved_reason") }}'

      - name: unused
        made_from: [plan_sites]
        description: One row for each run, flood and site that the solver did not use.
        columns:
          - name: run_id
            description: '{{ doc("run_id") }}'
          - name: flood
            description: '{{ doc("flood") }}'
          - name: kind
            description: '{{ doc("kind") }}'
          - name: site_id
            description: '{{ doc("site_id") }}'
          - name: reason
            description: Why it is not used. The view unused_sites lists the reasons.

      - name: paper_figures
        made_from: [plan_sites, highground.snapshot_cells]
        description: One row for each flood of a lives plan that the paper's model has judged.
        columns:
          - name: run_id
            description: '{{ doc("run_id") }}'
          - name: flood
            description: '{{ doc("flood") }}'
          - name: pr
            description: Population risk, if the paper's model sends people to these shelters.
          - name: sr
            description: Shelter risk, in the same case.
          - name: er
            description: Evacuation risk, in the same case.
          - name: covered_pct
            description: The percentage of the paper's demand that is then sheltered.

      - name: build_steps
        made_from: [plan_sites, highground.snapshot_cells]
        description: One row for each run and shelter that it builds or upgrades.
        columns:
          - name: run_id
            description: '{{ doc("run_id") }}'
          - name: step
            description: >-
              Its place in the order, from 1. Within a phase, each step avoids the most deaths for
              its cost.
          - name: phase
            description: Which of [plan] phases pays for it, from 1. Without phases, 1.
          - name: kind
            description: '{{ doc("kind") }}'
          - name: site_id
            description: '{{ doc("site_id") }}'
          - name: people_added
            description: >-
              How many more people in need have a place once it is built, in the design flood.
          - name: deaths_avoided
            description: >-
              The deaths that it avoids beyond the steps before it, as a mean over the floods.
          - name: deaths_avoided_slow
            description: The same, by the mortality curve for water that rises slowly.
          - name: deaths_avoided_rapid
            description: The same, by the mortality curve for water that rises rapidly.

      - name: listed_plans
        made_from: [highground_store.runs, highground.snapshot_paths]
        description: >-
          One row for each run that could choose from both listed and found sites: the best plan of
          the listed sites alone.
        columns:
          - name: run_id
            description: '{{ doc("run_id") }}'
          - name: need_out_of_reach
            description: >-
              People in need who can walk to no usable site, be it existing, listed or found, in
              the design flood.
          - name: listed_need_out_of_reach
            description: >-
              People in need who can walk to no usable existing or listed site, in the design flood.
          - name: listed_cost
            description: >-
              The cost of the best plan of the listed sites alone. Null if they cannot meet the
              request.
          - name: listed_people_added
            description: How many more people in need that plan shelters than today.
          - name: listed_deaths_avoided
            description: The deaths that it avoids beyond today's, by [lives] mortality.
          - name: listed_deaths_avoided_slow
            description: The same, by the mortality curve for water that rises slowly.
          - name: listed_deaths_avoided_rapid
            description: The same, by the mortality curve for water that rises rapidly.

      - name: lives_figures
        made_from: [plan_sites, highground.snapshot_cells]
        description: One row for each flood of a run that the lives model has judged.
        columns:
          - name: run_id
            description: '{{ doc("run_id") }}'
          - name: flood
            description: '{{ doc("flood") }}'
          - name: need
            description: Displaced people who are expected to need a shelter.
          - name: people_sheltered
            description: Those whom the lives model sends to the plan's shelters, new or existing.
          - name: people_sheltered_today
            description: Those whom it sends to the existing shelters, with nothing built.
          - name: deaths_avoided
            description: Deaths that the plan avoids beyond today's, by [lives] mortality.
          - name: deaths_avoided_slow
            description: The same, by the mortality curve for water that rises slowly.
          - name: deaths_avoided_rapid
            description: The same, by the mortality curve for water that rises rapidly.
          - name: deaths_avoided_today
            description: Deaths that the existing shelters alone avoid, by [lives] mortality.
          - name: deaths_avoided_today_slow
            description: The same, by the mortality curve for water that rises slowly.
          - name: deaths_avoided_today_rapid
            description: The same, by the mortality curve for water that rises rapidly.

  - name: highground
    tables:
      - name: run_rule_costs
        made_from: [highground_store.runs]
        description: >-
          One row for each run and fair-share rule: what the rule costs, against the best plan with
          no rules.
        columns:
          - name: run_id
            description: '{{ doc("run_id") }}'
          - name: rule
            description: A key of [fairness], or all for all of them together.
          - name: objective
            description: The best objective under this rule alone.
          - name: free_objective
            description: The best objective with no rules.
          - name: objective_lost
            description: How much worse the rule makes the objective.
