// RUN: eprime-opt %s -p 'sat-encode{pb=gmto}' | filecheck %s

// 2a + 3b + 4c + 5d <= 7, where a and b exclude each other.
sat.problem variables=5
sat.pb groups=[[false, [2, 3], [2, 3]], [true, [4], [4]], [true, [5], [5]]] relation="le" bound=7

// CHECK: sat.problem variables=12
// CHECK-NEXT: sat.clauses literals=[
// CHECK-NEXT:   -2, 6, 0, -3, 6, 0, -5, 7, 0, -4, 7, 0, -4, -5, 0, -5, 9, 8, 0, -3, 9, 8, 0, -3, -5, 8, 0,
// CHECK-NEXT:   -8, 11, 10, 0, -6, 11, 10, 0, -6, -8, 10, 0, -10, 12, 0, -7, 12, 0, -7, -10, 0
// CHECK-NEXT: ]
// CHECK-NEXT: }
