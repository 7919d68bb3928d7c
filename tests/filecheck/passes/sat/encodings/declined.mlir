// RUN: eprime-opt %s -p sat-encode --split-input-file --trace 2>&1 | filecheck %s

// The encodings of inequalities leave a reified sum to Tree.
sat.problem variables=5
sat.pb groups=[[true, [2], [2]], [true, [3], [3]], [true, [4], [4]]] relation="le" bound=5 guard=5 reified=true encoding="ggt"
sat.pb groups=[[true, [2], [2]], [true, [3], [3]], [true, [4], [4]]] relation="le" bound=5 guard=5 reified=true encoding="ggth"
sat.pb groups=[[true, [2], [2]], [true, [3], [3]], [true, [4], [4]]] relation="le" bound=5 guard=5 reified=true encoding="gmto"
sat.pb groups=[[true, [2], [2]], [true, [3], [3]], [true, [4], [4]]] relation="le" bound=5 guard=5 reified=true encoding="gpw"
sat.pb groups=[[true, [2], [2]], [true, [3], [3]], [true, [4], [4]]] relation="le" bound=5 guard=5 reified=true encoding="lpw"
sat.pb groups=[[true, [2], [2]], [true, [3], [3]], [true, [4], [4]]] relation="le" bound=5 guard=5 reified=true encoding="mdd"
sat.pb groups=[[true, [2], [2]], [true, [3], [3]], [true, [4], [4]]] relation="le" bound=5 guard=5 reified=true encoding="rggt"
sat.pb groups=[[true, [2], [2]], [true, [3], [3]], [true, [4], [4]]] relation="le" bound=5 guard=5 reified=true encoding="swc"
// CHECK-COUNT-8: sat-encode: TreePb

// -----
// Clauses and finds stay as they are.
sat.problem variables=3
sat.clauses literals=[2, 3, 0, -2, -3, 0]
sat.find label="b" shape=[[], bool] cells=[[0, [1], [2], "order"]]
// CHECK:               sat.problem variables=3
// CHECK-NEXT:          sat.clauses literals=[2, 3, 0, -2, -3, 0]
// CHECK-NEXT{LITERAL}: sat.find label="b" shape=[[], bool] cells=[[0, [1], [2], "order"]]
// CHECK-NEXT:          }
