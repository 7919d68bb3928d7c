// RUN: eprime-opt %s -p 'sat-encode{amo=pairwise functional=false}' | filecheck %s

// A clause for each pair.
sat.problem variables=5
sat.amo literals=[2, 3, 4, 5] exact=false

// CHECK: sat.problem variables=5
// CHECK-NEXT: sat.clauses literals=[-2, -3, 0, -2, -4, 0, -2, -5, 0, -3, -4, 0, -3, -5, 0, -4, -5, 0]
// CHECK-NEXT: }
