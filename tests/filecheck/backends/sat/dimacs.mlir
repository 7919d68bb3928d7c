// RUN: eprime-translate %s -sat | filecheck %s

// Variable 1 is true, and a variable in no clause is still declared.
sat.problem variables=5
sat.clauses literals=[2, -3, 0, 0]
sat.clauses literals=[-4, 0]

// CHECK: p cnf 5 4
// CHECK-NEXT: 1 0
// CHECK-NEXT: 2 -3 0
// CHECK-NEXT: 0
// CHECK-NEXT: -4 0
