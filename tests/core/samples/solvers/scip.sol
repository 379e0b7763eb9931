objective value:                                 7.25
link_1_2                                            1 	(obj:5)
link_3_Old.20Town                                   1 	(obj:2)
flow_1_2                                          0.5 	(obj:0.5)
