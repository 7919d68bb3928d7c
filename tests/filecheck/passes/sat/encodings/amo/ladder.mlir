// RUN: eprime-opt %s -p 'sat-encode{amo=ladder functional=false}' | filecheck %s

// Rungs 6 and 7 say that one of the first two, or three, literals is true.
sat.problem variables=5
sat.amo literals=[2, 3, 4, 5] exact=false

// CHECK: sat.problem variables=7
// CHECK-NEXT: sat.clauses literals=[-2, -3, 0, -6, -4, 0, -7, -5, 0, -3, 6, 0, -4, 7, 0, -2, 6, 0, -6, 7, 0]
// CHECK-NEXT: }
