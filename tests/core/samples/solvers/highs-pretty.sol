Columns
    Index Status        Lower        Upper       Primal         Dual  Type        Name
        0                   0            1            1               Integer     link_1_2
        1                   0            1           -0               Integer     link_2_3
        2                   0            1            1               Integer     link_3_Old.20Town
        3                   0            1           -0               Integer     link_1_M.C3.BChle
        4                   0          inf          0.5               Continuous  flow_1_2
Rows
    Index Status        Lower        Upper       Primal         Dual  Name
        0                   1          inf            1               a
        1                   1          inf            1               b
        2                   0          inf            0               c

Model status: Optimal

Objective value: 7.25
Objective bound: 7.25
MIP rel gap: 0%
