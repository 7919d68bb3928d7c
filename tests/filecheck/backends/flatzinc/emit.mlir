// RUN: eprime-translate %s -gecode | filecheck %s --check-prefixes=CHECK,GECODE
// RUN: eprime-translate %s -chuffed | filecheck %s --check-prefixes=CHECK,CHUFFED
// RUN: eprime-translate %s -or-tools | filecheck %s --check-prefix=ORTOOLS
%x = flat.var label="x" : !unrolled.int<1 to 3, 7>
%m = flat.var label="M[1,-7]" : !unrolled.int<0 to 4>
%v = flat.var label="var" : !unrolled.int<0 to 50000>
%b = flat.var label="b" : !unrolled.bool
%nb = flat.not(%b) : !unrolled.bool
%three = flat.in(%x) values=int<3> : !unrolled.bool
%t = flat.var : !unrolled.bool
flat.linear(%x, %m, %t) coeffs=[1, -1] relation="le" bound=-1 mode="implies"
flat.or(%nb, %three, %t)
flat.linear(%x, %three, %v) coeffs=[5, 2, -1] relation="eq" bound=0
flat.table(%x, %m) rows=[[1, 2], [3, 0], [7, 4]]
flat.table(%m, %x) rows=[[1, 2], [3, 0], [7, 4]]
flat.alldiff(%x, %m, %b)
flat.find(%x) label="x" shape=[[], int<1 to 3, 7>]
flat.find(%m) label="M" shape=[[int<1>, int<-7>], int<0 to 4>]
flat.find(%v) label="var" shape=[[], int<0 to 50000>]
flat.find(%b) label="b" shape=[[], bool]
flat.objective(%v) coeffs=[1] constant=0 maximise=true
flat.goal(%v) maximise=true
flat.search(%m) heuristic="sdf" distinct=true

// CHECK:      array [1..6] of int: [[ROWS:aux[0-9]+]] = [1,2,3,0,7,4];
// CHECK-NEXT: var {1,2,3,7}: x :: output_var;
// CHECK-NEXT: var 0..4: M_00001_n00007 :: output_var;
// CHECK-NEXT: var 0..50000: var_ :: output_var;
// CHECK-NEXT: var bool: b_BOOL :: output_var;
// GECODE:     constraint int_lin_le_imp([1,-1],[x,M_00001_n00007],-1,aux0);
// CHUFFED:    constraint int_lin_le_reif([1,-1],[x,M_00001_n00007],-1,aux1);
// CHUFFED:    constraint bool_clause([aux1],[aux0]);
// CHECK-NEXT: constraint int_eq_reif(x,3,[[THREE:aux[0-9]+]]);
// CHECK-NEXT: constraint bool_clause({{.}}[[THREE]],aux0],[b_BOOL]);
// GECODE:     constraint gecode_table_int([x,M_00001_n00007],[[ROWS]]);
// GECODE:     constraint all_different_int([x,M_00001_n00007,aux4]) :: domain;
// CHUFFED:    constraint chuffed_table_int([x,M_00001_n00007],[[ROWS]]);
// CHUFFED:    constraint fzn_all_different_int([x,M_00001_n00007,aux5]);
// CHECK:      solve :: seq_search([int_search([M_00001_n00007,x],input_order,{{.*}} maximize var_;

// ORTOOLS: constraint ortools_table_int([x,M_00001_n00007],
// ORTOOLS: constraint fzn_all_different_int([x,M_00001_n00007,
