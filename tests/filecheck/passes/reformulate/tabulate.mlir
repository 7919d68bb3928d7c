// RUN: eprime-opt %s --split-input-file -p unrolled-tabulate | filecheck %s
// RUN: eprime-opt %s --split-input-file -p 'unrolled-tabulate{heuristics="none"}' | filecheck %s --check-prefix NONE

// Duplicate variables.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%xy = unrolled.product(%x, %y) : !unrolled.int<1 to 9>
%four = unrolled.compare(%x, %xy) coeffs=[1, 1] relation="eq" bound=4 : !unrolled.bool
unrolled.require(%four)

// CHECK:      %y = unrolled.var
// CHECK-NEXT: unrolled.table(%x, %y) rows={{.}}[1, 3], [2, 1]]
// NONE:       unrolled.product

// -----

// Identical scopes.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%less = unrolled.compare(%x, %y) coeffs=[1, -1] relation="le" bound=-1 : !unrolled.bool
%sum = unrolled.compare(%x, %y) coeffs=[1, 1] relation="ne" bound=4 : !unrolled.bool
unrolled.require(%less)
unrolled.require(%sum)

// CHECK:      %y = unrolled.var
// CHECK-NEXT: unrolled.table(%x, %y) rows={{.}}[1, 2], [2, 3]]
// CHECK-NEXT: unrolled.require
// CHECK-NEXT: }

// -----

// A nested integer expression gets a column for its result.
%x = unrolled.var : !unrolled.int<1 to 2>
%y = unrolled.var : !unrolled.int<2 to 3>
%xy = unrolled.product(%x, %y) : !unrolled.int<2 to 6>
%gain = unrolled.mod(%xy, %y) : !unrolled.int<0 to 2>
%best = unrolled.max(%gain, %x) : !unrolled.int<1 to 2>
unrolled.objective(%best) maximise=true

// CHECK:      %best = unrolled.var : !unrolled.int<1 to 2>
// CHECK-NEXT: unrolled.table(%x, %y, %best) rows={{.}}[1, 2, 1], [1, 3, 1], [2, 2, 2], [2, 3, 2]]
// CHECK:      unrolled.objective(%best)

// -----

// Marks go, whether or not a table can be made.
%x = unrolled.var : !unrolled.int<1 to 2>
%y = unrolled.var : !unrolled.int<1 to 2>
%huge = unrolled.var : !unrolled.int<1 to 1000000000000>
%small = unrolled.compare(%x, %y) coeffs=[1, -1] relation="ne" bound=0 : !unrolled.bool
%large = unrolled.compare(%x, %huge) coeffs=[1, -1] relation="ne" bound=0 : !unrolled.bool
%first = unrolled.make_table(%small) : !unrolled.bool
%second = unrolled.make_table(%large) : !unrolled.bool
unrolled.require(%first)
unrolled.require(%second)

// NONE:       %huge = unrolled.var
// NONE-NEXT:  %large = unrolled.compare
// NONE-NEXT:  unrolled.table(%x, %y) rows={{.}}[1, 2], [2, 1]]
// NONE-NEXT:  unrolled.require
// NONE-NEXT:  unrolled.require(%large)

// -----

// A product propagates weakly, and shares a variable with an alldiff.
%x = unrolled.var label="x" : !unrolled.int<1 to 3>
%y = unrolled.var label="y" : !unrolled.int<1 to 3>
%v = unrolled.var label="v" : !unrolled.int<1 to 4>
%w = unrolled.var label="w" : !unrolled.int<1 to 4>
%xy = unrolled.product(%x, %y) : !unrolled.int<1 to 9>
%six = unrolled.in(%xy) values=int<6> : !unrolled.bool
unrolled.require(%six)
%all = unrolled.alldiff(%x, %v, %w) : !unrolled.bool
unrolled.require(%all)

// CHECK: unrolled.table(%x, %y) rows={{\[\[}}2, 3], [3, 2]]

// -----

// A large expression on one variable becomes a test of that variable.
%n = unrolled.var label="n" : !unrolled.int<0 to 9>
%two = unrolled.const : !unrolled.int<2>
%three = unrolled.const : !unrolled.int<3>
%half = unrolled.div(%n, %two) : !unrolled.int<0 to 4>
%rest = unrolled.mod(%half, %three) : !unrolled.int<0 to 2>
%zero = unrolled.in(%rest) values=int<0> : !unrolled.bool
unrolled.require(%zero)
unrolled.search(%n) heuristic="static" distinct=true

// CHECK: label="n" : !unrolled.int<0 to 1, 6 to 7>
