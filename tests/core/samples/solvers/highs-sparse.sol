Model status
Optimal

# Primal solution values
Feasible
Objective 7.25
Objective_bound 7.25
MIP_rel_gap 0
# Columns -3 sparse
link_1_2 1 0
link_3_Old.20Town 1 2
flow_1_2 0.5 4
