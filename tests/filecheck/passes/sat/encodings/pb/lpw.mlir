// RUN: eprime-opt %s -p 'sat-encode{pb=lpw}' | filecheck %s

// 2a + 3b + 4c + 5d <= 7, where a and b exclude each other.
sat.problem variables=5
sat.pb groups=[[false, [2, 3], [2, 3]], [true, [4], [4]], [true, [5], [5]]] relation="le" bound=7

// CHECK: sat.problem variables=14
// CHECK-NEXT: sat.clauses literals=[
// CHECK-NEXT:   -2, 6, 0, -3, 6, 0, -4, -5, 7, 0, -2, -7, 0, -5, 8, 0, -4, 8, 0, -8, -5, 9, 0, -7, 9, 0,
// CHECK-NEXT:   -3, -9, 0, -3, -5, 10, 0, -6, -10, 11, 0, -11, 12, 0, -5, 12, 0, -4, -12, 0, -6, -3, 13, 0,
// CHECK-NEXT:   -13, 14, 0, -4, 14, 0, -5, -14, 0
// CHECK-NEXT: ]
// CHECK-NEXT: }
