# Solution for model cost
# Objective value = 7.25
link_1_2 1
link_2_3 -0
link_3_Old.20Town 9.9999999999999989e-01
link_1_M.C3.BChle 1.1e-16
flow_1_2 0.5
