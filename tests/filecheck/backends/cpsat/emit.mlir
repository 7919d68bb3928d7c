// RUN: eprime-translate %s --cp-sat | filecheck %s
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

// CHECK: variables{name:"x" domain:[1,3,7,7]}
// CHECK: constraints{bool_or{literals:[-4,5,4]
// CHECK: constraints{table{exprs:[{vars:0 coeffs:1},{vars:1 coeffs:1}] values:[1,2,3,0,7,4]
// CHECK: constraints{all_diff{
// CHECK: constraints{enforcement_literal:[5] linear{vars:[0] coeffs:[1] domain:[3,3]
// CHECK: constraints{enforcement_literal:[-6] linear{vars:[0] coeffs:[1] domain:[1,2,7,7]
// CHECK: objective{vars:2 coeffs:-1 scaling_factor:-1}
