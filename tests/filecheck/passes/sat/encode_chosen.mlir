// RUN: eprime-opt %s -p 'sat-encode{amo=ladder pb=ggt}' --stats 2>&1 | filecheck %s
// RUN: eprime-opt %s --plugin %S/../../../../examples/plugin/by_weights.py -p 'by-weights{most_values=5}' | filecheck %s --check-prefix CHOSEN
// RUN: sed 's/"pairwise"/"pairs"/' %s | not eprime-opt -p sat-encode 2>&1 | filecheck %s --check-prefix UNKNOWN

sat.problem variables=5
sat.amo literals=[2, 3, 4] exact=false encoding="pairwise"
sat.amo literals=[3, 4, 5] exact=false
sat.pb groups=[[true, [2], [2]], [true, [3], [3]], [true, [4], [4]]] relation="le" bound=5 encoding="mdd"
sat.pb groups=[[true, [3], [3]], [true, [4], [4]], [true, [5], [5]]] relation="le" bound=7
// MDD declines a reified sum, and so does GGT.
sat.pb groups=[[true, [2], [2]], [true, [3], [3]]] relation="le" bound=4 guard=5 reified=true encoding="mdd"

// CHECK-DAG: sat.clauses literals=[-2, -3, 0, -2, -4, 0, -3, -4, 0]
// CHECK-DAG: PairwiseAmo fired 1
// CHECK-DAG: LadderAmo fired 1
// CHECK-DAG: MddPb fired 1
// CHECK-DAG: GgtPb fired 1
// CHECK-DAG: TreePb fired 1

// CHOSEN:      sat.amo literals=[2, 3, 4] exact=false encoding="pairwise"
// CHOSEN-NEXT: sat.amo literals=[3, 4, 5] exact=false{{$}}
// CHOSEN-NEXT: bound=5 encoding="tree"
// CHOSEN-NEXT: bound=7 encoding="gmto"

// UNKNOWN: :6:1: there is no amo encoding 'pairs'
