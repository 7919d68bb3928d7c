// RUN: eprime-translate %s -minion | filecheck %s
// RUN: eprime-translate %s -minion -no-bound-vars | filecheck %s --check-prefix=DISCRETE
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

// CHECK:      DISCRETE x {1..7}
// CHECK-NEXT: DISCRETE M_00001_n00007 {0..4}
// CHECK-NEXT: BOUND var {0..50000}
// CHECK-NEXT: BOOL b
// CHECK-NEXT: BOOL aux0
// CHECK-NEXT: DISCRETE aux2 {0..1562}
// CHECK-NEXT: DISCRETE aux3 {0..48}
// CHECK-NEXT: DISCRETE aux4 {0..1}
// CHECK-NEXT: **TUPLELIST**
// CHECK-NEXT: aux1 3 2
// CHECK:      PRINT {{\[\[}}x,M_00001_n00007,var,b,var]]
// CHECK-NEXT: MAXIMISING var
// CHECK-NEXT: VARORDER SDF [M_00001_n00007]
// CHECK-NEXT: VARORDER STATIC [x,aux4,aux3,aux2,var,b]
// CHECK-NEXT: VARORDER AUX [aux0]
// CHECK:      w-inintervalset(x,[1,3,7,7])
// CHECK-NEXT: reify(w-literal(x,3),aux0)
// CHECK-NEXT: div(var,32,aux2)
// CHECK-NEXT: div(aux2,32,aux3)
// CHECK-NEXT: div(aux3,32,aux4)
// CHECK-NEXT: watched-or({w-literal(b,0),w-literal(x,3),ineq(x,M_00001_n00007,-1)})
// CHECK-NEXT: weightedsumleq([5,2,-1],[x,aux0,var],0)
// CHECK-NEXT: weightedsumgeq([5,2,-1],[x,aux0,var],0)
// CHECK-NEXT: table([x,M_00001_n00007],aux1)
// CHECK-NEXT: table([M_00001_n00007,x],aux1)
// CHECK-NEXT: gacalldiff([x,M_00001_n00007,b])

// DISCRETE: DISCRETE var {0..50000}
