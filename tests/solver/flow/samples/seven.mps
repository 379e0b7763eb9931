* format: ringnet-flow-model/1
* instance: seven
* The corrected flow model of Schauer and Raidl (2016). Row names start with the paper's equation numbers.
NAME ringnet FREE
ROWS
 N cost
 E c11_degree_1
 E c11_degree_2
 E c11_degree_3
 E c2_start_4
 E c2_start_5
 E c3_path_4_5
 E c3_path_5_4
 E c4_hubs_4_1
 E c4_hubs_4_2
 E c4_hubs_4_3
 E c4_hubs_5_1
 E c4_hubs_5_2
 E c4_hubs_5_3
 L c5_disjoint_4_5
 L c5_disjoint_5_4
 L c5_disjoint_4_1
 L c5_disjoint_5_2
 E c6_direction_5_4_1
 G c7_min_4_1
 G c7_min_5_2
 L c8_max_4
 L c8_max_5
 G c9_above_4_1
 G c9_above_5_2
 L c9_dual_homing_4_1
 L c9_dual_homing_4_2
 L c9_dual_homing_5_1
 L c9_dual_homing_5_2
 L c10_ring_4
 L c10_ring_5
 E c11_degree_4
 E c11_degree_5
 E c12_edge_4_5
 E c13_uplink_4_1
 E c13_uplink_5_2
 L c14_hub_edge_4_1_2
 L c14_hub_edge_4_2_3
 L c14_hub_edge_4_1_3
 L c14_hub_edge_4_2_1
 L c14_hub_edge_4_3_2
 L c14_hub_edge_4_3_1
 L c14_hub_edge_5_1_2
 L c14_hub_edge_5_2_3
 L c14_hub_edge_5_1_3
 L c14_hub_edge_5_2_1
 L c14_hub_edge_5_3_2
 L c14_hub_edge_5_3_1
 E c2_start_6
 E c2_start_no.7
 E c3_path_6_no.7
 E c3_path_no.7_6
 E c4_hubs_6_4
 E c4_hubs_6_5
 E c4_hubs_no.7_4
 E c4_hubs_no.7_5
 L c5_disjoint_6_no.7
 L c5_disjoint_no.7_6
 L c5_disjoint_6_4
 L c5_disjoint_no.7_5
 E c6_direction_no.7_6_4
 G c7_min_6_4
 G c7_min_no.7_5
 L c8_max_6
 L c8_max_no.7
 G c9_above_6_4
 G c9_above_no.7_5
 L c9_dual_homing_6_4
 L c9_dual_homing_6_5
 L c9_dual_homing_no.7_4
 L c9_dual_homing_no.7_5
 E c11_degree_6
 E c11_degree_no.7
 E c12_edge_6_no.7
 E c13_uplink_6_4
 E c13_uplink_no.7_5
 L c14_hub_edge_6_4_5
 L c14_hub_edge_6_5_4
 L c14_hub_edge_no.7_4_5
 L c14_hub_edge_no.7_5_4
 E c19_21_connect_1
 E c19_21_connect_2
 E c19_21_connect_3
 E c19_21_connect_4
 E c19_21_connect_5
 E c19_21_connect_6
 E c19_21_connect_no.7
 L c22_connect_edge_1_2
 L c22_connect_edge_2_3
 L c22_connect_edge_1_3
 L c22_connect_edge_1_4
 L c22_connect_edge_4_5
 L c22_connect_edge_2_5
 L c22_connect_edge_4_6
 L c22_connect_edge_6_no.7
 L c22_connect_edge_5_no.7
 L c22_connect_edge_2_1
 L c22_connect_edge_3_2
 L c22_connect_edge_3_1
 L c22_connect_edge_5_4
 L c22_connect_edge_no.7_6
COLUMNS
 first_binary 'MARKER' 'INTORG'
 link_1_2 cost 1
 link_1_2 c11_degree_1 1
 link_1_2 c11_degree_2 1
 link_1_2 c14_hub_edge_4_1_2 -1
 link_1_2 c14_hub_edge_4_2_1 -1
 link_1_2 c14_hub_edge_5_1_2 -1
 link_1_2 c14_hub_edge_5_2_1 -1
 link_1_2 c22_connect_edge_1_2 -6
 link_1_2 c22_connect_edge_2_1 -6
 link_2_3 cost 2
 link_2_3 c11_degree_2 1
 link_2_3 c11_degree_3 1
 link_2_3 c14_hub_edge_4_2_3 -1
 link_2_3 c14_hub_edge_4_3_2 -1
 link_2_3 c14_hub_edge_5_2_3 -1
 link_2_3 c14_hub_edge_5_3_2 -1
 link_2_3 c22_connect_edge_2_3 -6
 link_2_3 c22_connect_edge_3_2 -6
 link_1_3 cost 3
 link_1_3 c11_degree_1 1
 link_1_3 c11_degree_3 1
 link_1_3 c14_hub_edge_4_1_3 -1
 link_1_3 c14_hub_edge_4_3_1 -1
 link_1_3 c14_hub_edge_5_1_3 -1
 link_1_3 c14_hub_edge_5_3_1 -1
 link_1_3 c22_connect_edge_1_3 -6
 link_1_3 c22_connect_edge_3_1 -6
 link_1_4 cost 0
 link_1_4 c11_degree_4 1
 link_1_4 c13_uplink_4_1 -1
 link_1_4 c22_connect_edge_1_4 -6
 link_4_5 cost 0.1
 link_4_5 c11_degree_4 1
 link_4_5 c11_degree_5 1
 link_4_5 c12_edge_4_5 -1
 link_4_5 c14_hub_edge_6_4_5 -1
 link_4_5 c14_hub_edge_6_5_4 -1
 link_4_5 c14_hub_edge_no.7_4_5 -1
 link_4_5 c14_hub_edge_no.7_5_4 -1
 link_4_5 c22_connect_edge_4_5 -6
 link_4_5 c22_connect_edge_5_4 -6
 link_2_5 cost 6
 link_2_5 c11_degree_5 1
 link_2_5 c13_uplink_5_2 -1
 link_2_5 c22_connect_edge_2_5 -6
 link_4_6 cost 7
 link_4_6 c11_degree_6 1
 link_4_6 c13_uplink_6_4 -1
 link_4_6 c22_connect_edge_4_6 -6
 link_6_Old.20Mill cost 8
 link_6_Old.20Mill c11_degree_6 1
 link_6_Old.20Mill c11_degree_no.7 1
 link_6_Old.20Mill c12_edge_6_no.7 -1
 link_6_Old.20Mill c22_connect_edge_6_no.7 -6
 link_6_Old.20Mill c22_connect_edge_no.7_6 -6
 link_5_Old.20Mill cost 9
 link_5_Old.20Mill c11_degree_no.7 1
 link_5_Old.20Mill c13_uplink_no.7_5 -1
 link_5_Old.20Mill c22_connect_edge_5_no.7 -6
 a_1_4 c2_start_4 1
 a_1_4 c4_hubs_4_1 -1
 a_1_4 c7_min_4_1 -1
 a_1_4 c9_above_4_1 -1
 a_1_4 c9_dual_homing_4_1 1
 a_1_4 c13_uplink_4_1 1
 a_2_5 c2_start_5 1
 a_2_5 c4_hubs_5_2 -1
 a_2_5 c7_min_5_2 -1
 a_2_5 c9_above_5_2 -1
 a_2_5 c9_dual_homing_5_2 1
 a_2_5 c13_uplink_5_2 1
 a_4_6 c2_start_6 1
 a_4_6 c4_hubs_6_4 -1
 a_4_6 c7_min_6_4 -1
 a_4_6 c9_above_6_4 -1
 a_4_6 c9_dual_homing_6_4 1
 a_4_6 c13_uplink_6_4 1
 a_5_no.7 c2_start_no.7 1
 a_5_no.7 c4_hubs_no.7_5 -1
 a_5_no.7 c7_min_no.7_5 -1
 a_5_no.7 c9_above_no.7_5 -1
 a_5_no.7 c9_dual_homing_no.7_5 1
 a_5_no.7 c13_uplink_no.7_5 1
 last_binary 'MARKER' 'INTEND'
 f_4_4_5 c2_start_4 -1
 f_4_4_5 c3_path_4_5 1
 f_4_4_5 c5_disjoint_4_5 1
 f_4_4_5 c7_min_4_1 1
 f_4_4_5 c8_max_4 1
 f_4_4_5 c12_edge_4_5 1
 f_4_5_4 c3_path_4_5 -1
 f_4_5_4 c5_disjoint_5_4 1
 f_4_5_4 c7_min_4_1 1
 f_4_5_4 c8_max_4 1
 f_4_5_4 c12_edge_4_5 1
 f_5_4_5 c3_path_5_4 -1
 f_5_4_5 c5_disjoint_4_5 1
 f_5_4_5 c7_min_5_2 1
 f_5_4_5 c8_max_5 1
 f_5_4_5 c12_edge_4_5 1
 f_5_5_4 c2_start_5 -1
 f_5_5_4 c3_path_5_4 1
 f_5_5_4 c5_disjoint_5_4 1
 f_5_5_4 c7_min_5_2 1
 f_5_5_4 c8_max_5 1
 f_5_5_4 c12_edge_4_5 1
 f_4_4_1 c4_hubs_4_1 1
 f_4_4_1 c5_disjoint_4_1 1
 f_4_4_1 c9_dual_homing_4_1 1
 f_4_4_1 c13_uplink_4_1 1
 f_4_5_2 c3_path_4_5 -1
 f_4_5_2 c4_hubs_4_2 1
 f_4_5_2 c5_disjoint_5_2 1
 f_4_5_2 c9_dual_homing_4_2 1
 f_4_5_2 c13_uplink_5_2 1
 f_5_4_1 c3_path_5_4 -1
 f_5_4_1 c4_hubs_5_1 1
 f_5_4_1 c5_disjoint_4_1 1
 f_5_4_1 c6_direction_5_4_1 1
 f_5_4_1 c9_dual_homing_5_1 1
 f_5_4_1 c13_uplink_4_1 1
 f_5_5_2 c4_hubs_5_2 1
 f_5_5_2 c5_disjoint_5_2 1
 f_5_5_2 c9_dual_homing_5_2 1
 f_5_5_2 c13_uplink_5_2 1
 f_4_1_2 c4_hubs_4_1 -1
 f_4_1_2 c4_hubs_4_2 1
 f_4_1_2 c9_above_4_1 1
 f_4_1_2 c10_ring_4 1
 f_4_1_2 c14_hub_edge_4_1_2 1
 f_4_2_3 c4_hubs_4_2 -1
 f_4_2_3 c4_hubs_4_3 1
 f_4_2_3 c9_above_4_1 1
 f_4_2_3 c10_ring_4 1
 f_4_2_3 c14_hub_edge_4_2_3 1
 f_4_1_3 c4_hubs_4_1 -1
 f_4_1_3 c4_hubs_4_3 1
 f_4_1_3 c9_above_4_1 1
 f_4_1_3 c10_ring_4 1
 f_4_1_3 c14_hub_edge_4_1_3 1
 f_4_2_1 c4_hubs_4_1 1
 f_4_2_1 c4_hubs_4_2 -1
 f_4_2_1 c9_above_4_1 1
 f_4_2_1 c10_ring_4 1
 f_4_2_1 c14_hub_edge_4_2_1 1
 f_4_3_2 c4_hubs_4_2 1
 f_4_3_2 c4_hubs_4_3 -1
 f_4_3_2 c9_above_4_1 1
 f_4_3_2 c10_ring_4 1
 f_4_3_2 c14_hub_edge_4_3_2 1
 f_4_3_1 c4_hubs_4_1 1
 f_4_3_1 c4_hubs_4_3 -1
 f_4_3_1 c9_above_4_1 1
 f_4_3_1 c10_ring_4 1
 f_4_3_1 c14_hub_edge_4_3_1 1
 f_5_1_2 c4_hubs_5_1 -1
 f_5_1_2 c4_hubs_5_2 1
 f_5_1_2 c9_above_5_2 1
 f_5_1_2 c10_ring_5 1
 f_5_1_2 c14_hub_edge_5_1_2 1
 f_5_2_3 c4_hubs_5_2 -1
 f_5_2_3 c4_hubs_5_3 1
 f_5_2_3 c9_above_5_2 1
 f_5_2_3 c10_ring_5 1
 f_5_2_3 c14_hub_edge_5_2_3 1
 f_5_1_3 c4_hubs_5_1 -1
 f_5_1_3 c4_hubs_5_3 1
 f_5_1_3 c9_above_5_2 1
 f_5_1_3 c10_ring_5 1
 f_5_1_3 c14_hub_edge_5_1_3 1
 f_5_2_1 c4_hubs_5_1 1
 f_5_2_1 c4_hubs_5_2 -1
 f_5_2_1 c9_above_5_2 1
 f_5_2_1 c10_ring_5 1
 f_5_2_1 c14_hub_edge_5_2_1 1
 f_5_3_2 c4_hubs_5_2 1
 f_5_3_2 c4_hubs_5_3 -1
 f_5_3_2 c9_above_5_2 1
 f_5_3_2 c10_ring_5 1
 f_5_3_2 c14_hub_edge_5_3_2 1
 f_5_3_1 c4_hubs_5_1 1
 f_5_3_1 c4_hubs_5_3 -1
 f_5_3_1 c9_above_5_2 1
 f_5_3_1 c10_ring_5 1
 f_5_3_1 c14_hub_edge_5_3_1 1
 f_6_6_no.7 c2_start_6 -1
 f_6_6_no.7 c3_path_6_no.7 1
 f_6_6_no.7 c5_disjoint_6_no.7 1
 f_6_6_no.7 c7_min_6_4 1
 f_6_6_no.7 c8_max_6 1
 f_6_6_no.7 c12_edge_6_no.7 1
 f_6_no.7_6 c3_path_6_no.7 -1
 f_6_no.7_6 c5_disjoint_no.7_6 1
 f_6_no.7_6 c7_min_6_4 1
 f_6_no.7_6 c8_max_6 1
 f_6_no.7_6 c12_edge_6_no.7 1
 f_no.7_6_no.7 c3_path_no.7_6 -1
 f_no.7_6_no.7 c5_disjoint_6_no.7 1
 f_no.7_6_no.7 c7_min_no.7_5 1
 f_no.7_6_no.7 c8_max_no.7 1
 f_no.7_6_no.7 c12_edge_6_no.7 1
 f_no.7_no.7_6 c2_start_no.7 -1
 f_no.7_no.7_6 c3_path_no.7_6 1
 f_no.7_no.7_6 c5_disjoint_no.7_6 1
 f_no.7_no.7_6 c7_min_no.7_5 1
 f_no.7_no.7_6 c8_max_no.7 1
 f_no.7_no.7_6 c12_edge_6_no.7 1
 f_6_6_4 c4_hubs_6_4 1
 f_6_6_4 c5_disjoint_6_4 1
 f_6_6_4 c9_dual_homing_6_4 1
 f_6_6_4 c13_uplink_6_4 1
 f_6_no.7_5 c3_path_6_no.7 -1
 f_6_no.7_5 c4_hubs_6_5 1
 f_6_no.7_5 c5_disjoint_no.7_5 1
 f_6_no.7_5 c9_dual_homing_6_5 1
 f_6_no.7_5 c13_uplink_no.7_5 1
 f_no.7_6_4 c3_path_no.7_6 -1
 f_no.7_6_4 c4_hubs_no.7_4 1
 f_no.7_6_4 c5_disjoint_6_4 1
 f_no.7_6_4 c6_direction_no.7_6_4 1
 f_no.7_6_4 c9_dual_homing_no.7_4 1
 f_no.7_6_4 c13_uplink_6_4 1
 f_no.7_no.7_5 c4_hubs_no.7_5 1
 f_no.7_no.7_5 c5_disjoint_no.7_5 1
 f_no.7_no.7_5 c9_dual_homing_no.7_5 1
 f_no.7_no.7_5 c13_uplink_no.7_5 1
 f_6_4_5 c4_hubs_6_4 -1
 f_6_4_5 c4_hubs_6_5 1
 f_6_4_5 c9_above_6_4 1
 f_6_4_5 c14_hub_edge_6_4_5 1
 f_6_5_4 c4_hubs_6_4 1
 f_6_5_4 c4_hubs_6_5 -1
 f_6_5_4 c9_above_6_4 1
 f_6_5_4 c14_hub_edge_6_5_4 1
 f_no.7_4_5 c4_hubs_no.7_4 -1
 f_no.7_4_5 c4_hubs_no.7_5 1
 f_no.7_4_5 c9_above_no.7_5 1
 f_no.7_4_5 c14_hub_edge_no.7_4_5 1
 f_no.7_5_4 c4_hubs_no.7_4 1
 f_no.7_5_4 c4_hubs_no.7_5 -1
 f_no.7_5_4 c9_above_no.7_5 1
 f_no.7_5_4 c14_hub_edge_no.7_5_4 1
 g_1_2 c19_21_connect_1 -1
 g_1_2 c19_21_connect_2 1
 g_1_2 c22_connect_edge_1_2 1
 g_2_3 c19_21_connect_2 -1
 g_2_3 c19_21_connect_3 1
 g_2_3 c22_connect_edge_2_3 1
 g_1_3 c19_21_connect_1 -1
 g_1_3 c19_21_connect_3 1
 g_1_3 c22_connect_edge_1_3 1
 g_1_4 c19_21_connect_1 -1
 g_1_4 c19_21_connect_4 1
 g_1_4 c22_connect_edge_1_4 1
 g_4_5 c19_21_connect_4 -1
 g_4_5 c19_21_connect_5 1
 g_4_5 c22_connect_edge_4_5 1
 g_2_5 c19_21_connect_2 -1
 g_2_5 c19_21_connect_5 1
 g_2_5 c22_connect_edge_2_5 1
 g_4_6 c19_21_connect_4 -1
 g_4_6 c19_21_connect_6 1
 g_4_6 c22_connect_edge_4_6 1
 g_6_no.7 c19_21_connect_6 -1
 g_6_no.7 c19_21_connect_no.7 1
 g_6_no.7 c22_connect_edge_6_no.7 1
 g_5_no.7 c19_21_connect_5 -1
 g_5_no.7 c19_21_connect_no.7 1
 g_5_no.7 c22_connect_edge_5_no.7 1
 g_2_1 c19_21_connect_2 -1
 g_2_1 c22_connect_edge_2_1 1
 g_3_2 c19_21_connect_2 1
 g_3_2 c19_21_connect_3 -1
 g_3_2 c22_connect_edge_3_2 1
 g_3_1 c19_21_connect_3 -1
 g_3_1 c22_connect_edge_3_1 1
 g_5_4 c19_21_connect_4 1
 g_5_4 c19_21_connect_5 -1
 g_5_4 c22_connect_edge_5_4 1
 g_no.7_6 c19_21_connect_6 1
 g_no.7_6 c19_21_connect_no.7 -1
 g_no.7_6 c22_connect_edge_no.7_6 1
RHS
 rhs c11_degree_1 2
 rhs c11_degree_2 2
 rhs c11_degree_3 2
 rhs c5_disjoint_4_5 1
 rhs c5_disjoint_5_4 1
 rhs c5_disjoint_4_1 1
 rhs c5_disjoint_5_2 1
 rhs c8_max_4 1
 rhs c8_max_5 1
 rhs c9_dual_homing_4_1 1
 rhs c9_dual_homing_4_2 1
 rhs c9_dual_homing_5_1 1
 rhs c9_dual_homing_5_2 1
 rhs c10_ring_4 2
 rhs c10_ring_5 2
 rhs c11_degree_4 2
 rhs c11_degree_5 2
 rhs c5_disjoint_6_no.7 1
 rhs c5_disjoint_no.7_6 1
 rhs c5_disjoint_6_4 1
 rhs c5_disjoint_no.7_5 1
 rhs c8_max_6 1
 rhs c8_max_no.7 1
 rhs c9_dual_homing_6_4 1
 rhs c9_dual_homing_6_5 1
 rhs c9_dual_homing_no.7_4 1
 rhs c9_dual_homing_no.7_5 1
 rhs c11_degree_6 2
 rhs c11_degree_no.7 2
 rhs c19_21_connect_1 -6
 rhs c19_21_connect_2 1
 rhs c19_21_connect_3 1
 rhs c19_21_connect_4 1
 rhs c19_21_connect_5 1
 rhs c19_21_connect_6 1
 rhs c19_21_connect_no.7 1
BOUNDS
 UP bound link_1_2 1
 UP bound link_2_3 1
 UP bound link_1_3 1
 UP bound link_1_4 1
 UP bound link_4_5 1
 UP bound link_2_5 1
 UP bound link_4_6 1
 UP bound link_6_Old.20Mill 1
 UP bound link_5_Old.20Mill 1
 UP bound a_1_4 1
 UP bound a_2_5 1
 UP bound a_4_6 1
 UP bound a_5_no.7 1
 UP bound f_4_4_5 1
 UP bound f_4_5_4 1
 UP bound f_5_4_5 1
 UP bound f_5_5_4 1
 UP bound f_4_4_1 1
 UP bound f_4_5_2 1
 UP bound f_5_4_1 1
 UP bound f_5_5_2 1
 UP bound f_4_1_2 1
 UP bound f_4_2_3 1
 UP bound f_4_1_3 1
 UP bound f_4_2_1 1
 UP bound f_4_3_2 1
 UP bound f_4_3_1 1
 UP bound f_5_1_2 1
 UP bound f_5_2_3 1
 UP bound f_5_1_3 1
 UP bound f_5_2_1 1
 UP bound f_5_3_2 1
 UP bound f_5_3_1 1
 UP bound f_6_6_no.7 1
 UP bound f_6_no.7_6 1
 UP bound f_no.7_6_no.7 1
 UP bound f_no.7_no.7_6 1
 UP bound f_6_6_4 1
 UP bound f_6_no.7_5 1
 UP bound f_no.7_6_4 1
 UP bound f_no.7_no.7_5 1
 UP bound f_6_4_5 1
 UP bound f_6_5_4 1
 UP bound f_no.7_4_5 1
 UP bound f_no.7_5_4 1
 UP bound g_1_2 6
 UP bound g_2_3 6
 UP bound g_1_3 6
 UP bound g_1_4 6
 UP bound g_4_5 6
 UP bound g_2_5 6
 UP bound g_4_6 6
 UP bound g_6_no.7 6
 UP bound g_5_no.7 6
 UP bound g_2_1 6
 UP bound g_3_2 6
 UP bound g_3_1 6
 UP bound g_5_4 6
 UP bound g_no.7_6 6
ENDATA
