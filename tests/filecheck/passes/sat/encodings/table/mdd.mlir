// RUN: eprime-opt %s -p 'sat-encode{table=mdd}' | filecheck %s

// The first two rows end alike, so they share a node in front of the last column.
sat.problem variables=4
sat.table columns=[[[0, 1], [-2, 2]], [[0, 1], [-3, 3]], [[0, 1], [-4, 4]]] rows=[[0, 0, 1], [0, 1, 1], [1, 1, 0]]

// CHECK: sat.problem variables=12
// CHECK-NEXT: sat.clauses literals=[
// CHECK-NEXT:   7, 8, 0, -7, -2, 0, -7, 5, 0, -8, 2, 0, -8, 6, 0, -5, 7, 0, -6, 8, 0, 2, 7, 0, -2, 8, 0,
// CHECK-NEXT:   -5, 11, 12, 0, -11, 5, 0, -12, 5, 0, -11, -3, 0, -11, 9, 0, -12, 3, 0, -12, 9, 0, -6, 3, 0,
// CHECK-NEXT:   -6, 10, 0, -9, 11, 12, 0, -10, 6, 0, 3, 11, 0, -3, 12, 6, 0, -9, 4, 0, -10, -4, 0, 4, 10, 0,
// CHECK-NEXT:   -4, 9, 0
// CHECK-NEXT: ]
// CHECK-NEXT: }
