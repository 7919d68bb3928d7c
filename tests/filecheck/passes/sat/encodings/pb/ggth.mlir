// RUN: eprime-opt %s -p 'sat-encode{pb=ggth}' | filecheck %s

// 2a + 3b + 2c + 3d <= 6. Terms of equal weight are joined first, as their sums coincide.
sat.problem variables=5
sat.pb groups=[[true, [2], [2]], [true, [3], [3]], [true, [2], [4]], [true, [3], [5]]] relation="le" bound=6

// CHECK: sat.problem variables=9
// CHECK-NEXT: sat.clauses literals=[
// CHECK-NEXT:   -4, 6, 0, -2, 6, 0, -2, -4, 7, 0, -5, 8, 0, -3, 8, 0, -3, -5, 9, 0, -6, -9, 0, -7, -8, 0,
// CHECK-NEXT:   -7, -9, 0
// CHECK-NEXT: ]
// CHECK-NEXT: }
