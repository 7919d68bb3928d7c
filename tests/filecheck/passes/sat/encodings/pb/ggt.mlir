// RUN: eprime-opt %s -p 'sat-encode{pb=ggt}' | filecheck %s

// 2a + 3b + 4c + 5d <= 7, where a and b exclude each other.
sat.problem variables=5
sat.pb groups=[[false, [2, 3], [2, 3]], [true, [4], [4]], [true, [5], [5]]] relation="le" bound=7

// CHECK: sat.problem variables=6
// CHECK-NEXT: sat.clauses literals=[-5, 6, 0, -4, -5, 0, -6, -3, 0]
// CHECK-NEXT: }
