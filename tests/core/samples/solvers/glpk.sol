Problem:    
Rows:       3
Columns:    5 (4 integer, 4 binary)
Non-zeros:  6
Status:     INTEGER OPTIMAL
Objective:  cost = 7.25 (MINimum)

   No.   Row name        Activity     Lower bound   Upper bound
------ ------------    ------------- ------------- -------------
     1 a                           1             1               
     2 b                           1             1               
     3 c                           0             0               

   No. Column name       Activity     Lower bound   Upper bound
------ ------------    ------------- ------------- -------------
     1 link_1_2     *              1             0             1 
     2 link_2_3     *              0             0             1 
     3 link_3_Old.20Town
                    *              1             0             1 
     4 link_1_M.C3.BChle
                    *              0             0             1 
     5 flow_1_2                  0.5             0               

Integer feasibility conditions:

KKT.PE: max.abs.err = 0.00e+00 on row 0
        max.rel.err = 0.00e+00 on row 0
        High quality

KKT.PB: max.abs.err = 0.00e+00 on row 0
        max.rel.err = 0.00e+00 on row 0
        High quality

End of output
