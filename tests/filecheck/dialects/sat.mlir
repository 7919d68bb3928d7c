// RUN: eprime-opt %s | eprime-opt | filecheck %s
sat.problem variables=40
sat.clauses literals=[2, -3, 0, 4, 0]
sat.clauses literals=[
  10, -11, 12, 0, 13, -14, 15, 0, 16, -17, 18, 0, 19, -20, 21, 0, 22, -23, 24, 0, 25, -26, 27, 0,
  28, -29, 30, 0
]
sat.amo literals=[2, 3, 4] exact=true
sat.pb groups=[[true, [1, 3], [5, 6]], [false, [2], [7]]] relation="le" bound=3 kind="sum" guard=8 reified=true
sat.table columns=[[[0, 1], [-2, 2]]] rows=[[1]]
sat.find label="x" shape=[[], int<1 to 3>] cells=[[1, [1, 1], [5, 6], "order"]]
sat.objective maximise=false encoding="order" numbers=[[1, [1, 1], [5, 6], "order"], [1, [1, 1], [5, 6], "order"]]
sat.terms offset=1 groups=[[true, [1, 2], [5, 6]]] cells=[[0]]
sat.outline links=[[0]] quantities=[0] tests=[[9, 0]] has_oversize=false inequalities=[[-1, [1, 1], [5, 6]]]
sat.distinct numbers=[[0, [1], [2]]]

// CHECK:      sat.problem variables=40
// CHECK-NEXT: sat.clauses literals=[2, -3, 0, 4, 0]
// CHECK-NEXT: sat.clauses literals=[
// CHECK-NEXT:   10, -11, 12, 0, 13, -14, 15, 0, 16, -17, 18, 0, 19, -20, 21, 0, 22, -23, 24, 0, 25, -26, 27, 0,
// CHECK-NEXT:   28, -29, 30, 0
// CHECK-NEXT: ]
// CHECK-NEXT: sat.amo literals=[2, 3, 4] exact=true
// CHECK-NEXT: sat.pb groups={{..}}true, [1, 3], [5, 6]], [false, [2], [7]]] relation="le" bound=3 kind="sum" guard=8 reified=true
// CHECK-NEXT: sat.table columns={{...}}0, 1], [-2, 2]]] rows={{..}}1]]
// CHECK-NEXT: sat.find label="x" shape={{..}}], int<1 to 3>] cells={{..}}1, [1, 1], [5, 6], "order"]]
// CHECK-NEXT: sat.objective maximise=false encoding="order" numbers={{..}}1, [1, 1], [5, 6], "order"], [1, [1, 1], [5, 6], "order"]]
// CHECK-NEXT: sat.terms offset=1 groups={{..}}true, [1, 2], [5, 6]]] cells={{..}}0]]
// CHECK-NEXT: sat.outline links={{..}}0]] quantities=[0] tests={{..}}9, 0]] has_oversize=false inequalities={{..}}-1, [1, 1], [5, 6], "sum"]]
// CHECK-NEXT: sat.distinct numbers={{..}}0, [1], [2], "sum"]]
