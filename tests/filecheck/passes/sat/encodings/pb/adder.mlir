// RUN: eprime-opt %s -p sat-encode | filecheck %s

// An oversize sum is added in binary. Here a + b + 2c <= 1: the carry of a and b, or c, is too much.
sat.problem variables=4
sat.pb groups=[[true, [1], [2]], [true, [1], [3]], [true, [2], [4]]] relation="le" bound=1 oversize=true
// CHECK: sat.problem variables=8
// CHECK-NEXT: sat.clauses literals=[
// CHECK-NEXT:   -5, -3, -2, 0, 5, 3, 0, 5, 2, 0, -6, -2, -3, 0, -6, 2, 3, 0, 6, 2, -3, 0, 6, -2, 3, 0,
// CHECK-NEXT:   -7, -4, 5, 0, 7, 4, 0, 7, -5, 0, -8, -4, -5, 0, -8, 4, 5, 0, 8, 4, -5, 0, 8, -4, 5, 0, 7, 0,
// CHECK-NEXT:   8, 0
// CHECK-NEXT: ]
// CHECK-NEXT: }
