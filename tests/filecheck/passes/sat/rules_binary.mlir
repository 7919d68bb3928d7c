// RUN: eprime-opt %s -p 'flat-to-sat{binary_threshold=0}' --split-input-file | filecheck %s
// RUN: eprime-opt %s -p 'flat-to-sat{binary_threshold=0}' --split-input-file --trace -o /dev/null 2>&1 | filecheck %s --check-prefix RULE

%x = flat.var : !unrolled.int<0 to 1>
%y = flat.var : !unrolled.int<0 to 3>
%z = flat.var : !unrolled.int<0 to 3>
flat.mul(%x, %y, %z)
// RULE: ShiftAndAdd
// CHECK: sat.problem variables=8
// CHECK-NEXT: sat.clauses literals=[
// CHECK-NEXT:   -5, -3, -2, 0, 5, 3, 0, 5, 2, 0, -6, -4, -2, 0, 6, 4, 0, 6, 2, 0, 5, 7, 0, -5, -7, 0, 6, 8, 0,
// CHECK-NEXT:   -6, -8, 0
// CHECK-NEXT: ]
// CHECK-NEXT: }

// -----
%x = flat.var : !unrolled.int<0 to 3>
%z = flat.var : !unrolled.int<0 to 1>
%two = flat.const : !unrolled.int<2>
flat.div(%x, %two, %z)
// RULE: DivisionByProduct
// CHECK: sat.problem variables=5
// CHECK-NEXT: sat.clauses literals=[-3, 4, 0, 3, -4, 0, -2, 5, 0, 2, -5, 0]
// CHECK-NEXT: }

// -----
%x = flat.var : !unrolled.int<0 to 1>
%z = flat.var : !unrolled.int<0 to 1>
%two = flat.const : !unrolled.int<2>
flat.pow(%x, %two, %z)
// RULE: SquareAndMultiply
// CHECK: sat.problem variables=5
// CHECK-NEXT: sat.clauses literals=[-2, 4, 0, 2, -4, 0, -4, 5, 0, 4, -5, 0, -5, 3, 0, 5, -3, 0]
// CHECK-NEXT: }

// -----
%x = flat.var : !unrolled.int<-1 to 0>
%z = flat.var : !unrolled.int<0 to 1>
flat.abs(%x, %z)
// RULE: AbsByBits
// CHECK: sat.problem variables=5
// CHECK-NEXT: sat.clauses literals=[
// CHECK-NEXT:   -2, -2, -3, 0, -2, 2, 3, 0, -2, -3, 0, -4, -3, -2, 0, 4, 3, 0, 4, 2, 0, -5, -2, -3, 0,
// CHECK-NEXT:   -5, 2, 3, 0, 5, 2, -3, 0, 5, -2, 3, 0, 2, 5, 0, 2, 4, 0
// CHECK-NEXT: ]
// CHECK-NEXT: }

// -----
%x = flat.var : !unrolled.int<0 to 1>
%y = flat.var : !unrolled.int<0 to 1>
%z = flat.var : !unrolled.int<0 to 1>
flat.min(%x, %y, %z)
// RULE: ExtremumByBits
// CHECK: sat.problem variables=10
// CHECK-NEXT: sat.clauses literals=[
// CHECK-NEXT:   5, 6, 0, -7, -4, 2, 0, 7, 4, 0, 7, -2, 0, 7, 0, -8, -2, -4, 0, -8, 2, 4, 0, 8, 2, -4, 0,
// CHECK-NEXT:   8, -2, 4, 0, 5, 8, 0, -5, -8, 0, -9, -4, 3, 0, 9, 4, 0, 9, -3, 0, 9, 0, -10, -3, -4, 0,
// CHECK-NEXT:   -10, 3, 4, 0, 10, 3, -4, 0, 10, -3, 4, 0, 6, 10, 0, -6, -10, 0
// CHECK-NEXT: ]
// CHECK-NEXT: }

// -----
%i = flat.var : !unrolled.int<1 to 2>
%x = flat.var : !unrolled.int<0 to 3>
%y = flat.var : !unrolled.int<0 to 3>
%z = flat.var : !unrolled.int<0 to 3>
flat.element(%i, %x, %y, %z) first=1
// RULE: ElementByBits
// CHECK: sat.problem variables=8
// CHECK-NEXT: sat.clauses literals=[
// CHECK-NEXT:   2, -3, 5, 0, 2, 3, -5, 0, 2, -4, 6, 0, 2, 4, -6, 0, -2, -7, 5, 0, -2, 7, -5, 0, -2, -8, 6, 0,
// CHECK-NEXT:   -2, 8, -6, 0
// CHECK-NEXT: ]
// CHECK-NEXT: }

// -----
%x = flat.var : !unrolled.int<0 to 3>
%y = flat.var : !unrolled.int<0 to 3>
flat.alldiff(%x, %y)
// RULE: AllDiffByBits
// CHECK: sat.problem variables=7
// CHECK-NEXT: sat.clauses literals=[
// CHECK-NEXT:   -6, -2, -4, 0, -6, 2, 4, 0, 6, 2, -4, 0, 6, -2, 4, 0, -7, -3, -5, 0, -7, 3, 5, 0, 7, 3, -5, 0,
// CHECK-NEXT:   7, -3, 5, 0, 6, 7, 0
// CHECK-NEXT: ]
// CHECK-NEXT: }
