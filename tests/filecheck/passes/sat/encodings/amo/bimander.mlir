// RUN: eprime-opt %s -p 'sat-encode{amo=bimander functional=false}' | filecheck %s

// Bits 7 and 8 number the three pairs.
sat.problem variables=6
sat.amo literals=[2, 3, 4, 5, 6] exact=false

// CHECK: sat.problem variables=8
// CHECK-NEXT: sat.clauses literals=[
// CHECK-NEXT:   -2, -3, 0, -4, -5, 0, -2, -7, 0, -3, -7, 0, -4, 7, 0, -5, 7, 0, -6, -7, 0, -2, -8, 0,
// CHECK-NEXT:   -3, -8, 0, -4, -8, 0, -5, -8, 0, -6, 8, 0
// CHECK-NEXT: ]
// CHECK-NEXT: }
