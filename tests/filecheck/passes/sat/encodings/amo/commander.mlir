// RUN: eprime-opt %s -p 'sat-encode{amo=commander functional=false}' | filecheck %s

// Variables 9 and 10 command three literals each; the seventh commands itself.
sat.problem variables=8
sat.amo literals=[2, 3, 4, 5, 6, 7, 8] exact=false

// CHECK: sat.problem variables=10
// CHECK-NEXT: sat.clauses literals=[
// CHECK-NEXT:   -2, -3, 0, -2, -4, 0, -3, -4, 0, -2, 9, 0, -3, 9, 0, -4, 9, 0, -5, -6, 0, -5, -7, 0, -6, -7, 0,
// CHECK-NEXT:   -5, 10, 0, -6, 10, 0, -7, 10, 0, -9, -10, 0, -9, -8, 0, -10, -8, 0
// CHECK-NEXT: ]
// CHECK-NEXT: }
