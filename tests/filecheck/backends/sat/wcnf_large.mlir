// RUN: eprime-translate %s -maxsat | filecheck %s

// As they are, the two levels would weigh 10^25 together. Each loses its common factor.
sat.problem variables=4
sat.objective maximise=false encoding="soft" numbers=[[0, [2000000000000], [2]], [0, [2000000000000], [2]]]
sat.objective maximise=false encoding="soft" numbers=[[0, [3000000000000, 4000000000000], [3, 4]], [0, [3000000000000, 4000000000000], [3, 4]]]

// CHECK:      3 -3 0
// CHECK-NEXT: 4 -4 0
// CHECK-NEXT: 8 -2 0
