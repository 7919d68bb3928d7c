// RUN: eprime-opt %s -p 'sat-encode{functional=false}' --split-input-file | filecheck %s

sat.problem variables=4
sat.amo literals=[2, 3, 4] exact=true
// CHECK: sat.problem variables=4
// CHECK-NEXT: sat.clauses literals=[2, 3, 4, 0, -2, -3, 0, -2, -4, 0, -3, -4, 0]
// CHECK-NEXT: }

// -----
// Seven literals lie on a grid of three by three.
sat.problem variables=8
sat.amo literals=[2, 3, 4, 5, 6, 7, 8] exact=false
// CHECK: sat.problem variables=13
// CHECK-NEXT: sat.clauses literals=[
// CHECK-NEXT:   -2, 9, 0, -3, 9, 0, -4, 9, 0, -5, 10, 0, -6, 10, 0, -7, 10, 0, -9, -10, 0, -9, -8, 0,
// CHECK-NEXT:   -10, -8, 0, -2, 11, 0, -5, 11, 0, -8, 11, 0, -3, 12, 0, -6, 12, 0, -4, 13, 0, -7, 13, 0,
// CHECK-NEXT:   -11, -12, 0, -11, -13, 0, -12, -13, 0
// CHECK-NEXT: ]
// CHECK-NEXT: }

// -----
sat.problem variables=5
sat.pb groups=[[true, [1], [2]], [true, [1], [3]], [true, [1], [4]], [true, [1], [5]]] relation="le" bound=2
// CHECK: sat.problem variables=7
// CHECK-NEXT: sat.clauses literals=[-3, 6, 0, -2, 6, 0, -2, -3, 7, 0, -5, -7, 0, -4, -7, 0, -4, -5, -6, 0]
// CHECK-NEXT: }

// -----
// Two columns support each other.
sat.problem variables=5
sat.table columns=[[[0, 1], [-2, 2]], [[1, 2, 3], [3, 4, 5]]] rows=[[0, 1], [1, 1], [1, 2], [7, 3]]
// CHECK: sat.problem variables=5
// CHECK-NEXT: sat.clauses literals=[2, 3, 0, -2, 3, 4, 0, -4, 2, 0, -5, 0]
// CHECK-NEXT: }

// -----
// With three, each row has a variable.
sat.problem variables=4
sat.table columns=[[[0, 1], [-2, 2]], [[0, 1], [-3, 3]], [[0, 1], [-4, 4]]] rows=[[0, 0, 1], [1, 0, 0]]
// CHECK: sat.problem variables=6
// CHECK-NEXT: sat.clauses literals=[
// CHECK-NEXT:   -5, -2, 0, -6, 2, 0, 2, 5, 0, -2, 6, 0, -5, -3, 0, -6, -3, 0, 3, 5, 6, 0, -3, 0, -5, 4, 0,
// CHECK-NEXT:   -6, -4, 0, 4, 6, 0, -4, 5, 0
// CHECK-NEXT: ]
// CHECK-NEXT: }
