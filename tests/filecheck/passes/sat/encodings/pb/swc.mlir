// RUN: eprime-opt %s -p 'sat-encode{pb=swc}' | filecheck %s

// 2a + 3b + 4c + 5d <= 7, where a and b exclude each other.
sat.problem variables=5
sat.pb groups=[[false, [2, 3], [2, 3]], [true, [4], [4]], [true, [5], [5]]] relation="le" bound=7

// CHECK: sat.problem variables=12
// CHECK-NEXT: sat.clauses literals=[
// CHECK-NEXT:   -4, 6, 0, -4, 7, 0, -4, 8, 0, -4, 9, 0, -5, 10, 0, -5, -6, 11, 0, -5, -7, 12, 0, -5, -8, 0,
// CHECK-NEXT:   -2, -11, 0, -3, -10, 0
// CHECK-NEXT: ]
// CHECK-NEXT: }
