// RUN: eprime-opt %s -p flat-to-sat --split-input-file | filecheck %s
// RUN: eprime-opt %s -p flat-to-sat --split-input-file --trace -o /dev/null 2>&1 | filecheck %s --check-prefix RULE

%x = flat.var : !unrolled.int<0 to 1>
%y = flat.var : !unrolled.int<0 to 1>
%z = flat.var : !unrolled.int<0 to 1>
flat.mul(%x, %y, %z)
// RULE: BooleanProduct
// CHECK: sat.problem variables=4
// CHECK-NEXT: sat.clauses literals=[4, -2, -3, 0, -4, 2, 0, -4, 3, 0]
// CHECK-NEXT: }

// -----
%x = flat.var : !unrolled.int<1 to 2>
%y = flat.var : !unrolled.int<2 to 3>
%z = flat.var : !unrolled.int<2 to 4>
flat.mul(%x, %y, %z)
// RULE: FunctionByValues
// CHECK: sat.problem variables=5
// CHECK-NEXT: sat.clauses literals=[-3, -4, 0, -2, 5, 0, -2, -3, 0, 2, -5, 0, 2, 3, 4, 0]
// CHECK-NEXT: sat.clauses literals=[-5, -4, 0]
// CHECK-NEXT: }

// -----
%x = flat.var : !unrolled.int<-1 to 1>
%z = flat.var : !unrolled.int<0 to 1>
flat.abs(%x, %z)
// RULE: AbsByValues
// CHECK: sat.problem variables=4
// CHECK-NEXT: sat.clauses literals=[-3, 2, 0, -4, 2, 0, -2, 4, 3, 0]
// CHECK-NEXT: sat.clauses literals=[-4, -3, 0]
// CHECK-NEXT: }

// -----
%x = flat.var : !unrolled.int<0 to 1>
%y = flat.var : !unrolled.int<1 to 2>
%z = flat.var : !unrolled.int<1 to 2>
flat.max(%x, %y, %z)
// RULE: ExtremumByBounds
// CHECK: sat.problem variables=4
// CHECK-NEXT: sat.clauses literals=[-3, 4, 0, -4, 3, 0]
// CHECK-NEXT: }

// -----
%i = flat.var : !unrolled.int<1 to 3>
%z = flat.var : !unrolled.int<4, 7>
flat.lookup(%i, %z) first=1 entries=[4, 7, 4]
// RULE: LookupByValues
// CHECK: sat.problem variables=5
// CHECK-NEXT: sat.clauses literals=[-3, -2, 0, -4, 2, 0, -5, -2, 0, 2, 3, 5, 0, -2, 4, 0]
// CHECK-NEXT: sat.amo literals=[3, 4, 5] exact=true
// CHECK-NEXT: }

// -----
%i = flat.var : !unrolled.int<1 to 2>
%x = flat.var : !unrolled.bool
%y = flat.var : !unrolled.bool
%z = flat.var : !unrolled.bool
flat.element(%i, %x, %y, %z) first=1
// RULE: ElementByValues
// CHECK: sat.problem variables=5
// CHECK-NEXT: sat.clauses literals=[2, -3, 5, 0, 2, 3, -5, 0, -2, -4, 5, 0, -2, 4, -5, 0]
// CHECK-NEXT: }

// -----
%a = flat.var : !unrolled.bool
%b = flat.var : !unrolled.bool
%c = flat.var : !unrolled.bool
%d = flat.var : !unrolled.bool
flat.lex(%a, %b, %c, %d) strict=true
// RULE: LexChain
// CHECK: sat.problem variables=6
// CHECK-NEXT: sat.clauses literals=[-2, 4, 0, 6, -2, 0, 6, 4, 0, -6, -4, 2, 0, -6, -3, 0, -6, 5, 0]
// CHECK-NEXT: }

// -----
%x = flat.var : !unrolled.int<1 to 2>
%y = flat.var : !unrolled.int<1 to 2>
flat.table(%x, %y) rows=[[1, 2], [2, 1]]
// RULE: TableOnLiterals
// CHECK: sat.problem variables=3
// CHECK-NEXT{LITERAL}: sat.table columns=[[[1, 2], [-2, 2]], [[1, 2], [-3, 3]]] rows=[[1, 2], [2, 1]]
// CHECK-NEXT: }

// -----
%x = flat.var : !unrolled.int<1 to 2>
%y = flat.var : !unrolled.int<1 to 2>
%z = flat.var : !unrolled.int<1 to 2>
%n = flat.var : !unrolled.int<0 to 1>
flat.count(%x, %y, %z, %n) target=2
// RULE: CountAsSum
// CHECK: sat.problem variables=4
// CHECK-NEXT: sat.amo literals=[2, 3, 4] exact=false
// CHECK-NEXT: }

// -----
%x = flat.var : !unrolled.int<1 to 2>
%y = flat.var : !unrolled.int<1 to 2>
%n = flat.var : !unrolled.int<1 to 2>
flat.gcc(%x, %y, %n) targets=[2]
// RULE: GccAsSums
// CHECK: sat.problem variables=3
// CHECK-NEXT: sat.clauses literals=[2, 3, 0]
// CHECK-NEXT: }

// -----
%a = flat.var : !unrolled.bool
%b = flat.var : !unrolled.bool
%c = flat.var : !unrolled.bool
flat.and(%a, %b, %c) mode="implies"
// RULE: AndClauses
// CHECK: sat.problem variables=4
// CHECK-NEXT: sat.clauses literals=[-2, 3, 0, -2, 4, 0]
// CHECK-NEXT: }

// -----
%a = flat.var : !unrolled.bool
%b = flat.var : !unrolled.bool
%c = flat.var : !unrolled.bool
flat.iff(%a, %b, %c) mode="iff"
// RULE: IffClauses
// CHECK: sat.problem variables=4
// CHECK-NEXT: sat.clauses literals=[-2, -3, 4, 0, -2, 3, -4, 0, 2, 3, 4, 0, 2, -3, -4, 0]
// CHECK-NEXT: }

// -----
%a = flat.var : !unrolled.bool
%b = flat.var : !unrolled.bool
flat.iff(%a, %b)
flat.or(%a)
flat.or(%b)
// RULE: SharedLiteral
// CHECK: sat.problem variables=2
// CHECK-NEXT: sat.clauses literals=[2, 0]
// CHECK-NEXT: sat.clauses literals=[2, 0]
// CHECK-NEXT: }

// -----
// The position 3*i + j gets no literals: z has 2, i has 3 to 5, and j has 6 to 8.
%i = flat.var : !unrolled.int<0 to 2>
%j = flat.var : !unrolled.int<0 to 2>
%k = flat.var : !unrolled.int<0 to 7>
%z = flat.var : !unrolled.int<0 to 1>
flat.linear(%i, %j, %k) coeffs=[3, 1, -1] relation="eq" bound=0
flat.lookup(%k, %z) first=0 entries=[0, 0, 0, 0, 1, 0, 1, 1]
// RULE: IndexAsCell
// RULE: LookupByCells
// CHECK: sat.problem variables=8
// CHECK-NEXT: sat.clauses literals=[
// CHECK-NEXT: -3, -6, -2, 0, -3, -7, -2, 0, -3, -8, -2, 0, -4, -6, -2, 0, -4, -7, 2, 0, -4, -8, -2, 0,
// CHECK-NEXT: -5, -6, 2, 0, -5, -7, 2, 0, -5, -8, 0, 2, 3, 4, 0, -2, 4, 5, 0, -2, 6, 7, 0
// CHECK-NEXT: ]
// CHECK-NEXT: sat.amo literals=[3, 4, 5] exact=true
// CHECK-NEXT: sat.amo literals=[6, 7, 8] exact=true
// CHECK-NEXT: }
