// RUN: eprime-translate %s -maxsat | filecheck %s
// RUN: eprime-translate %s -maxsat --classic-wcnf | filecheck %s --check-prefix=CLASSIC

// The first level is scaled by 8, one more than the weights of the second.
sat.problem variables=4
sat.clauses literals=[2, 3, 0]
sat.objective maximise=false encoding="soft" numbers=[[0, [2], [2]], [0, [2], [2]]]
sat.objective maximise=true encoding="soft" numbers=[[0, [3, 4], [3, 4]], [-7, [3, 4], [-3, -4]]]

// CHECK: h 1 0
// CHECK-NEXT: h 2 3 0
// CHECK-NEXT: 3 3 0
// CHECK-NEXT: 4 4 0
// CHECK-NEXT: 16 -2 0

// CLASSIC: p wcnf 4 5 24
// CLASSIC-NEXT: 24 1 0
// CLASSIC-NEXT: 24 2 3 0
// CLASSIC-NEXT: 3 3 0
// CLASSIC-NEXT: 4 4 0
// CLASSIC-NEXT: 16 -2 0
