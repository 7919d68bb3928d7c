// RUN: eprime-opt %s -p sat-detect-amo | filecheck %s

// 2 and 3 exclude each other through 7, which needs a new AMO. Exactly one of 4, 5 and 6 is true,
// so their least weight leaves the sum. The second sum has the negations of 2 and 3.
sat.problem variables=7
sat.clauses literals=[-2, 7, 0, -3, -7, 0]
sat.amo literals=[4, 5, 6] exact=true
sat.pb groups=[[true, [2], [2]], [true, [3], [3]], [true, [4], [4]], [true, [6], [5]], [true, [9], [6]]] relation="le" bound=10
sat.pb groups=[[true, [2], [-2]], [true, [3], [-3]], [true, [4], [4]]] relation="le" bound=6

// CHECK: sat.problem variables=8
// CHECK-NEXT: sat.clauses literals=[-2, 7, 0, -3, -7, 0]
// CHECK-NEXT: sat.amo literals=[4, 5, 6] exact=true
// CHECK-NEXT: sat.amo literals=[2, 3] exact=false
// CHECK-NEXT{LITERAL}: sat.pb groups=[[false, [2, 3], [2, 3]], [false, [2, 5], [5, 6]]] relation="le" bound=6
// CHECK-NEXT: sat.clauses literals=[8, 2, 3, 0, -8, -2, 0, -8, -3, 0]
// CHECK-NEXT{LITERAL}: sat.pb groups=[[false, [1, 3], [2, 8]], [true, [4], [4]]] relation="le" bound=4
// CHECK-NEXT: }
