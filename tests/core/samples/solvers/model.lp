Minimize
 cost: 5 link_1_2 + 7 link_2_3 + 2 link_3_Old.20Town + 9 link_1_M.C3.BChle + 0.5 flow_1_2
Subject To
 a: link_1_2 + link_2_3 >= 1
 b: link_3_Old.20Town + link_1_M.C3.BChle >= 1
 c: flow_1_2 - 0.5 link_1_2 >= 0
Binary
 link_1_2 link_2_3 link_3_Old.20Town link_1_M.C3.BChle
End
