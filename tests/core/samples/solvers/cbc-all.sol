Optimal - objective value 7.25000000
      0 a                               1                       0
      1 b                               1                       0
      2 c                               0                     0.5
      0 link_1_2                        1                    5.25
      1 link_2_3                        0                       7
      2 link_3_Old.20Town               1                       2
      3 link_1_M.C3.BChle               0                       9
      4 flow_1_2                      0.5                       0
