// RUN: eprime-translate %s -minizinc | filecheck %s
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

// CHECK:      include "alldifferent.mzn";
// CHECK-NEXT: include "table.mzn";
// CHECK-NEXT: array [1..6] of int: aux3 = [1,2,3,0,7,4];
// CHECK:      var 0..50000: var_ :: add_to_output;
// CHECK:      constraint aux0 -> int_lin_le([1,-1],[x,M_00001_n00007],-1);
// CHECK:      constraint table([x,M_00001_n00007],array2d(1..3,1..2,aux3));
// CHECK:      constraint alldifferent([x,M_00001_n00007,aux4]) :: domain;
// CHECK:      maximize var_;
