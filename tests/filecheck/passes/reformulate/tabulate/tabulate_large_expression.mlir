// RUN: eprime-opt %s --split-input-file -p unrolled-tabulate | filecheck %s

// n / 2 % 3 = 0, with over five nodes for its variable  →  a table, and so a domain.
%n = unrolled.var : !unrolled.int<0 to 9>
%two = unrolled.const : !unrolled.int<2>
%three = unrolled.const : !unrolled.int<3>
%half = unrolled.div(%n, %two) : !unrolled.int<0 to 4>
%rest = unrolled.mod(%half, %three) : !unrolled.int<0 to 2>
%zero = unrolled.in(%rest) values=int<0> : !unrolled.bool
unrolled.require(%zero)
unrolled.objective(%n) maximise=true

// CHECK: %n = unrolled.var : !unrolled.int<0 to 1, 6 to 7>
// CHECK-NEXT: unrolled.objective(%n) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: a small expression.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.product(%x, %y) : !unrolled.int<1 to 4, 6, 9>
%1 = unrolled.in(%0) values=int<4> : !unrolled.bool
unrolled.require(%1)

// CHECK: %y = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = unrolled.product(%x, %y) : !unrolled.int<1 to 4, 6, 9>
// CHECK-NEXT: %1 = unrolled.in(%0) values=int<4> : !unrolled.bool
// CHECK-NEXT: unrolled.require(%1)
// CHECK-NEXT: }
