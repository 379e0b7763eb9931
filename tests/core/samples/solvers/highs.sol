Model status
Optimal

# Primal solution values
Feasible
Objective 7.25
Objective_bound 7.25
MIP_rel_gap 0
# Columns 5
link_1_2 1
link_2_3 0
link_3_Old.20Town 1
link_1_M.C3.BChle 0
flow_1_2 0.5
# Rows 3
a 1
b 1
c 0

# Dual solution values
None

# Basis
HiGHS_basis_file v2
None
