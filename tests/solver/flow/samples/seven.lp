\ format: ringnet-flow-model/1
\ instance: seven
\ The corrected flow model of Schauer and Raidl (2016). Row names start with the paper's equation numbers.
Minimize
 cost: + link_1_2 + 2 link_2_3 + 3 link_1_3 + 0 link_1_4 + 0.1 link_4_5 + 6 link_2_5 + 7 link_4_6 + 8 link_6_Old.20Mill + 9 link_5_Old.20Mill
Subject To
 c11_degree_1: + link_1_2 + link_1_3 = 2
 c11_degree_2: + link_1_2 + link_2_3 = 2
 c11_degree_3: + link_2_3 + link_1_3 = 2
 c2_start_4: + a_1_4 - f_4_4_5 = 0
 c2_start_5: + a_2_5 - f_5_5_4 = 0
 c3_path_4_5: + f_4_4_5 - f_4_5_4 - f_4_5_2 = 0
 c3_path_5_4: - f_5_4_5 + f_5_5_4 - f_5_4_1 = 0
 c4_hubs_4_1: - a_1_4 + f_4_4_1 - f_4_1_2 - f_4_1_3 + f_4_2_1 + f_4_3_1 = 0
 c4_hubs_4_2: + f_4_5_2 + f_4_1_2 - f_4_2_3 - f_4_2_1 + f_4_3_2 = 0
 c4_hubs_4_3: + f_4_2_3 + f_4_1_3 - f_4_3_2 - f_4_3_1 = 0
 c4_hubs_5_1: + f_5_4_1 - f_5_1_2 - f_5_1_3 + f_5_2_1 + f_5_3_1 = 0
 c4_hubs_5_2: - a_2_5 + f_5_5_2 + f_5_1_2 - f_5_2_3 - f_5_2_1 + f_5_3_2 = 0
 c4_hubs_5_3: + f_5_2_3 + f_5_1_3 - f_5_3_2 - f_5_3_1 = 0
 c5_disjoint_4_5: + f_4_4_5 + f_5_4_5 <= 1
 c5_disjoint_5_4: + f_4_5_4 + f_5_5_4 <= 1
 c5_disjoint_4_1: + f_4_4_1 + f_5_4_1 <= 1
 c5_disjoint_5_2: + f_4_5_2 + f_5_5_2 <= 1
 c6_direction_5_4_1: + f_5_4_1 = 0
 c7_min_4_1: - a_1_4 + f_4_4_5 + f_4_5_4 >= 0
 c7_min_5_2: - a_2_5 + f_5_4_5 + f_5_5_4 >= 0
 c8_max_4: + f_4_4_5 + f_4_5_4 <= 1
 c8_max_5: + f_5_4_5 + f_5_5_4 <= 1
 c9_above_4_1: - a_1_4 + f_4_1_2 + f_4_2_3 + f_4_1_3 + f_4_2_1 + f_4_3_2 + f_4_3_1 >= 0
 c9_above_5_2: - a_2_5 + f_5_1_2 + f_5_2_3 + f_5_1_3 + f_5_2_1 + f_5_3_2 + f_5_3_1 >= 0
 c9_dual_homing_4_1: + a_1_4 + f_4_4_1 <= 1
 c9_dual_homing_4_2: + f_4_5_2 <= 1
 c9_dual_homing_5_1: + f_5_4_1 <= 1
 c9_dual_homing_5_2: + a_2_5 + f_5_5_2 <= 1
 c10_ring_4: + f_4_1_2 + f_4_2_3 + f_4_1_3 + f_4_2_1 + f_4_3_2 + f_4_3_1 <= 2
 c10_ring_5: + f_5_1_2 + f_5_2_3 + f_5_1_3 + f_5_2_1 + f_5_3_2 + f_5_3_1 <= 2
 c11_degree_4: + link_1_4 + link_4_5 = 2
 c11_degree_5: + link_4_5 + link_2_5 = 2
 c12_edge_4_5: - link_4_5 + f_4_4_5 + f_4_5_4 + f_5_4_5 + f_5_5_4 = 0
 c13_uplink_4_1: - link_1_4 + a_1_4 + f_4_4_1 + f_5_4_1 = 0
 c13_uplink_5_2: - link_2_5 + a_2_5 + f_4_5_2 + f_5_5_2 = 0
 c14_hub_edge_4_1_2: - link_1_2 + f_4_1_2 <= 0
 c14_hub_edge_4_2_3: - link_2_3 + f_4_2_3 <= 0
 c14_hub_edge_4_1_3: - link_1_3 + f_4_1_3 <= 0
 c14_hub_edge_4_2_1: - link_1_2 + f_4_2_1 <= 0
 c14_hub_edge_4_3_2: - link_2_3 + f_4_3_2 <= 0
 c14_hub_edge_4_3_1: - link_1_3 + f_4_3_1 <= 0
 c14_hub_edge_5_1_2: - link_1_2 + f_5_1_2 <= 0
 c14_hub_edge_5_2_3: - link_2_3 + f_5_2_3 <= 0
 c14_hub_edge_5_1_3: - link_1_3 + f_5_1_3 <= 0
 c14_hub_edge_5_2_1: - link_1_2 + f_5_2_1 <= 0
 c14_hub_edge_5_3_2: - link_2_3 + f_5_3_2 <= 0
 c14_hub_edge_5_3_1: - link_1_3 + f_5_3_1 <= 0
 c2_start_6: + a_4_6 - f_6_6_no.7 = 0
 c2_start_no.7: + a_5_no.7 - f_no.7_no.7_6 = 0
 c3_path_6_no.7: + f_6_6_no.7 - f_6_no.7_6 - f_6_no.7_5 = 0
 c3_path_no.7_6: - f_no.7_6_no.7 + f_no.7_no.7_6 - f_no.7_6_4 = 0
 c4_hubs_6_4: - a_4_6 + f_6_6_4 - f_6_4_5 + f_6_5_4 = 0
 c4_hubs_6_5: + f_6_no.7_5 + f_6_4_5 - f_6_5_4 = 0
 c4_hubs_no.7_4: + f_no.7_6_4 - f_no.7_4_5 + f_no.7_5_4 = 0
 c4_hubs_no.7_5: - a_5_no.7 + f_no.7_no.7_5 + f_no.7_4_5 - f_no.7_5_4 = 0
 c5_disjoint_6_no.7: + f_6_6_no.7 + f_no.7_6_no.7 <= 1
 c5_disjoint_no.7_6: + f_6_no.7_6 + f_no.7_no.7_6 <= 1
 c5_disjoint_6_4: + f_6_6_4 + f_no.7_6_4 <= 1
 c5_disjoint_no.7_5: + f_6_no.7_5 + f_no.7_no.7_5 <= 1
 c6_direction_no.7_6_4: + f_no.7_6_4 = 0
 c7_min_6_4: - a_4_6 + f_6_6_no.7 + f_6_no.7_6 >= 0
 c7_min_no.7_5: - a_5_no.7 + f_no.7_6_no.7 + f_no.7_no.7_6 >= 0
 c8_max_6: + f_6_6_no.7 + f_6_no.7_6 <= 1
 c8_max_no.7: + f_no.7_6_no.7 + f_no.7_no.7_6 <= 1
 c9_above_6_4: - a_4_6 + f_6_4_5 + f_6_5_4 >= 0
 c9_above_no.7_5: - a_5_no.7 + f_no.7_4_5 + f_no.7_5_4 >= 0
 c9_dual_homing_6_4: + a_4_6 + f_6_6_4 <= 1
 c9_dual_homing_6_5: + f_6_no.7_5 <= 1
 c9_dual_homing_no.7_4: + f_no.7_6_4 <= 1
 c9_dual_homing_no.7_5: + a_5_no.7 + f_no.7_no.7_5 <= 1
 c11_degree_6: + link_4_6 + link_6_Old.20Mill = 2
 c11_degree_no.7: + link_6_Old.20Mill + link_5_Old.20Mill = 2
 c12_edge_6_no.7: - link_6_Old.20Mill + f_6_6_no.7 + f_6_no.7_6 + f_no.7_6_no.7 + f_no.7_no.7_6 = 0
 c13_uplink_6_4: - link_4_6 + a_4_6 + f_6_6_4 + f_no.7_6_4 = 0
 c13_uplink_no.7_5: - link_5_Old.20Mill + a_5_no.7 + f_6_no.7_5 + f_no.7_no.7_5 = 0
 c14_hub_edge_6_4_5: - link_4_5 + f_6_4_5 <= 0
 c14_hub_edge_6_5_4: - link_4_5 + f_6_5_4 <= 0
 c14_hub_edge_no.7_4_5: - link_4_5 + f_no.7_4_5 <= 0
 c14_hub_edge_no.7_5_4: - link_4_5 + f_no.7_5_4 <= 0
 c19_21_connect_1: - g_1_2 - g_1_3 - g_1_4 = -6
 c19_21_connect_2: + g_1_2 - g_2_3 - g_2_5 - g_2_1 + g_3_2 = 1
 c19_21_connect_3: + g_2_3 + g_1_3 - g_3_2 - g_3_1 = 1
 c19_21_connect_4: + g_1_4 - g_4_5 - g_4_6 + g_5_4 = 1
 c19_21_connect_5: + g_4_5 + g_2_5 - g_5_no.7 - g_5_4 = 1
 c19_21_connect_6: + g_4_6 - g_6_no.7 + g_no.7_6 = 1
 c19_21_connect_no.7: + g_6_no.7 + g_5_no.7 - g_no.7_6 = 1
 c22_connect_edge_1_2: - 6 link_1_2 + g_1_2 <= 0
 c22_connect_edge_2_3: - 6 link_2_3 + g_2_3 <= 0
 c22_connect_edge_1_3: - 6 link_1_3 + g_1_3 <= 0
 c22_connect_edge_1_4: - 6 link_1_4 + g_1_4 <= 0
 c22_connect_edge_4_5: - 6 link_4_5 + g_4_5 <= 0
 c22_connect_edge_2_5: - 6 link_2_5 + g_2_5 <= 0
 c22_connect_edge_4_6: - 6 link_4_6 + g_4_6 <= 0
 c22_connect_edge_6_no.7: - 6 link_6_Old.20Mill + g_6_no.7 <= 0
 c22_connect_edge_5_no.7: - 6 link_5_Old.20Mill + g_5_no.7 <= 0
 c22_connect_edge_2_1: - 6 link_1_2 + g_2_1 <= 0
 c22_connect_edge_3_2: - 6 link_2_3 + g_3_2 <= 0
 c22_connect_edge_3_1: - 6 link_1_3 + g_3_1 <= 0
 c22_connect_edge_5_4: - 6 link_4_5 + g_5_4 <= 0
 c22_connect_edge_no.7_6: - 6 link_6_Old.20Mill + g_no.7_6 <= 0
Bounds
 0 <= f_4_4_5 <= 1
 0 <= f_4_5_4 <= 1
 0 <= f_5_4_5 <= 1
 0 <= f_5_5_4 <= 1
 0 <= f_4_4_1 <= 1
 0 <= f_4_5_2 <= 1
 0 <= f_5_4_1 <= 1
 0 <= f_5_5_2 <= 1
 0 <= f_4_1_2 <= 1
 0 <= f_4_2_3 <= 1
 0 <= f_4_1_3 <= 1
 0 <= f_4_2_1 <= 1
 0 <= f_4_3_2 <= 1
 0 <= f_4_3_1 <= 1
 0 <= f_5_1_2 <= 1
 0 <= f_5_2_3 <= 1
 0 <= f_5_1_3 <= 1
 0 <= f_5_2_1 <= 1
 0 <= f_5_3_2 <= 1
 0 <= f_5_3_1 <= 1
 0 <= f_6_6_no.7 <= 1
 0 <= f_6_no.7_6 <= 1
 0 <= f_no.7_6_no.7 <= 1
 0 <= f_no.7_no.7_6 <= 1
 0 <= f_6_6_4 <= 1
 0 <= f_6_no.7_5 <= 1
 0 <= f_no.7_6_4 <= 1
 0 <= f_no.7_no.7_5 <= 1
 0 <= f_6_4_5 <= 1
 0 <= f_6_5_4 <= 1
 0 <= f_no.7_4_5 <= 1
 0 <= f_no.7_5_4 <= 1
 0 <= g_1_2 <= 6
 0 <= g_2_3 <= 6
 0 <= g_1_3 <= 6
 0 <= g_1_4 <= 6
 0 <= g_4_5 <= 6
 0 <= g_2_5 <= 6
 0 <= g_4_6 <= 6
 0 <= g_6_no.7 <= 6
 0 <= g_5_no.7 <= 6
 0 <= g_2_1 <= 6
 0 <= g_3_2 <= 6
 0 <= g_3_1 <= 6
 0 <= g_5_4 <= 6
 0 <= g_no.7_6 <= 6
Binaries
 link_1_2
 link_2_3
 link_1_3
 link_1_4
 link_4_5
 link_2_5
 link_4_6
 link_6_Old.20Mill
 link_5_Old.20Mill
 a_1_4
 a_2_5
 a_4_6
 a_5_no.7
End
