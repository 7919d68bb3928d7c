// RUN: eprime-opt %s -p 'sat-encode{pb=gpw}' | filecheck %s

// 2a + 3b + 4c + 5d <= 7, where a and b exclude each other.
sat.problem variables=5
sat.pb groups=[[false, [2, 3], [2, 3]], [true, [4], [4]], [true, [5], [5]]] relation="le" bound=7

// CHECK: sat.problem variables=11
// CHECK-NEXT: sat.clauses literals=[
// CHECK-NEXT:   -2, 6, 0, -3, 6, 0, -5, 7, 0, -4, 7, 0, -4, -5, 8, 0, -3, -5, 9, 0, -6, -9, 10, 0,
// CHECK-NEXT:   -7, -10, 11, 0, -8, 11, 0, -11, 0
// CHECK-NEXT: ]
// CHECK-NEXT: }
