// RUN: eprime-opt %s -p 'flat-to-sat{objective="soft"}' | filecheck %s --check-prefix SOFT
// RUN: eprime-opt %s -p 'flat-to-sat{binary_threshold=0}' | filecheck %s --check-prefix BINARY
// RUN: eprime-opt %s -p 'flat-to-sat{functional=false}' | filecheck %s --check-prefix LOOSE

%a = flat.var : !unrolled.bool
%b = flat.var : !unrolled.bool
flat.objective(%a, %b) coeffs=[3, -2] constant=0 maximise=false

// SOFT: sat.problem variables=3
// SOFT-NEXT{LITERAL}: sat.objective maximise=false encoding="soft" numbers=[[0, [3, -2], [2, 3], "sum"], [-2, [3, 2], [2, -3], "sum"]]
// SOFT-NEXT: }

// BINARY: sat.problem variables=5
// BINARY-NEXT: sat.clauses literals=[-4, -2, 3, 0, 4, 2, 0, 4, -3, 0, -5, -2, -3, 0, -5, 2, 3, 0, 5, 2, -3, 0, 5, -2, 3, 0]
// BINARY-NEXT{LITERAL}: sat.objective maximise=false encoding="binary" numbers=[[0, [3, -2], [2, 3], "sum"], [-2, [1, 2, 4], [2, -5, -4], "binary"]]
// BINARY-NEXT: }

// LOOSE: sat.problem variables=6
// LOOSE-NEXT{LITERAL}: sat.pb groups=[[true, [3], [2]], [true, [2], [-3]], [true, [2, 3, 5], [-6, -5, 4]]] relation="le" bound=5 kind="sum"
// LOOSE-NEXT: sat.clauses literals=[-5, -4, 0, -6, 5, 0]
// LOOSE-NEXT{LITERAL}: sat.objective maximise=false encoding="order" numbers=[[0, [3, -2], [2, 3], "sum"], [-2, [2, 1, 2], [-4, 5, 6], "order"]]
// LOOSE-NEXT: }
