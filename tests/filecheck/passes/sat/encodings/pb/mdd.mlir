// RUN: eprime-opt %s -p 'sat-encode{pb=mdd}' | filecheck %s

// 2a + 3b + 4c + 5d <= 7, where a and b exclude each other.
sat.problem variables=5
sat.pb groups=[[false, [2, 3], [2, 3]], [true, [4], [4]], [true, [5], [5]]] relation="le" bound=7

// CHECK: sat.problem variables=8
// CHECK-NEXT: sat.clauses literals=[-6, -3, 0, -7, 6, 0, -7, -4, 0, -8, -5, 7, 0, 8, 0]
// CHECK-NEXT: }
