// RUN: eprime-opt %s -p 'sat-encode{amo=tree functional=false}' | filecheck %s

// Nodes 6 and 7 stand for two literals each.
sat.problem variables=5
sat.amo literals=[2, 3, 4, 5] exact=false

// CHECK: sat.problem variables=7
// CHECK-NEXT: sat.clauses literals=[-2, -3, 0, -4, -5, 0, -2, 6, 0, -4, 7, 0, -3, 6, 0, -5, 7, 0, -6, -7, 0]
// CHECK-NEXT: }
