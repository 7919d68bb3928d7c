// RUN: eprime-opt %s -p flat-to-sat --split-input-file | filecheck %s

// Connectives are clauses. Variable 1 is the constant true.
%a = flat.var : !unrolled.bool
%b = flat.var : !unrolled.bool
%c = flat.var : !unrolled.bool
%not_b = flat.not(%b) : !unrolled.bool
flat.or(%a, %not_b, %c) mode="iff"
// CHECK: sat.problem variables=4
// CHECK-NEXT: sat.clauses literals=[-2, 3, -4, 0, 2, -3, 0, 2, 4, 0]
// CHECK-NEXT: }

// -----
// A comparison needs only order literals.
%x = flat.var : !unrolled.int<1 to 4>
%y = flat.var : !unrolled.int<1 to 4>
flat.linear(%x, %y) coeffs=[1, -1] relation="le" bound=-1
// CHECK: sat.problem variables=7
// CHECK-NEXT: sat.clauses literals=[-5, 0, 2, 6, 0, -3, 7, 0, -4, 0]
// CHECK-NEXT: sat.clauses literals=[-3, -2, 0, -4, 3, 0]
// CHECK-NEXT: sat.clauses literals=[-6, -5, 0, -7, 6, 0]
// CHECK-NEXT: }

// -----
// A permutation is an exactly-one for each value and for each variable.
%x = flat.var : !unrolled.int<1 to 3>
%y = flat.var : !unrolled.int<1 to 3>
%z = flat.var : !unrolled.int<1 to 3>
flat.alldiff(%x, %y, %z)
// CHECK: sat.problem variables=10
// CHECK-NEXT: sat.amo literals=[2, 5, 8] exact=true
// CHECK-NEXT: sat.amo literals=[3, 6, 9] exact=true
// CHECK-NEXT: sat.amo literals=[4, 7, 10] exact=true
// CHECK-NEXT: sat.amo literals=[2, 3, 4] exact=true
// CHECK-NEXT: sat.amo literals=[5, 6, 7] exact=true
// CHECK-NEXT: sat.amo literals=[8, 9, 10] exact=true
// CHECK-NEXT: }

// -----
// y = 2x + 1 is read from the literals of x.
%x = flat.var : !unrolled.int<0 to 2>
%y = flat.var : !unrolled.int<1 to 5>
flat.linear(%x, %y) coeffs=[2, -1] relation="eq" bound=-1
flat.find(%x) label="x" shape=[[], int<0 to 2>]
flat.find(%y) label="y" shape=[[], int<1 to 5>]
// CHECK: sat.problem variables=3
// CHECK-NEXT: sat.clauses literals=[-3, -2, 0]
// CHECK-NEXT{LITERAL}: sat.find label="x" shape=[[], int<0 to 2>] cells=[[0, [1, 1], [-2, 3], "order"]]
// CHECK-NEXT{LITERAL}: sat.find label="y" shape=[[], int<1 to 5>] cells=[[1, [2, 2], [-2, 3], "order"]]
// CHECK-NEXT: }

// -----
// A sum is left for an encoding, with positive weights.
%a = flat.var : !unrolled.bool
%b = flat.var : !unrolled.bool
%x = flat.var : !unrolled.int<0 to 2>
flat.linear(%a, %b, %x) coeffs=[3, -2, 1] relation="le" bound=1
flat.objective(%x) coeffs=[5] constant=1 maximise=true
flat.search(%a) heuristic="static" distinct=true
// CHECK: sat.problem variables=5
// CHECK-NEXT{LITERAL}: sat.pb groups=[[true, [3], [2]], [true, [2], [-3]], [true, [1, 2], [-4, 5]]] relation="le" bound=3 kind="sum"
// CHECK-NEXT: sat.clauses literals=[-5, -4, 0]
// CHECK-NEXT{LITERAL}: sat.objective maximise=true encoding="order" numbers=[[1, [5, 5], [-4, 5], "sum"], [-11, [5, 5], [-5, 4], "order"]]
// CHECK-NEXT{LITERAL}: sat.distinct numbers=[[0, [1], [2], "order"]]
// CHECK-NEXT: }

// -----
// A large domain is held in binary.
%x = flat.var : !unrolled.int<0 to 1023>
flat.find(%x) label="x" shape=[[], int<0 to 1023>]
// CHECK: sat.problem variables=11
// CHECK-NEXT{LITERAL}: sat.find label="x" shape=[[], int<0 to 1023>] cells=[[0, [1, 2, 4, 8, 16, 32, 64, 128, 256, 512], [2, 3, 4, 5, 6, 7, 8, 9, 10, 11], "binary"]]
// CHECK-NEXT: }
