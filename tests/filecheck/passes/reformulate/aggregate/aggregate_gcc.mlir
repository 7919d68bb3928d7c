// RUN: eprime-opt %s --split-input-file -p unrolled-aggregate | filecheck %s

// Two counts of one list  →  a gcc.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%z = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.count(%x, %y, %z) target=1 : !unrolled.int<0 to 3>
%1 = unrolled.in(%0) values=int<0 to 1> : !unrolled.bool
unrolled.require(%1)
%2 = unrolled.count(%x, %y, %z) target=2 : !unrolled.int<0 to 3>
%3 = unrolled.in(%2) values=int<2 to 3> : !unrolled.bool
unrolled.require(%3)

// CHECK: %0 = unrolled.var : !unrolled.int<0 to 1>
// CHECK-NEXT: %1 = unrolled.var : !unrolled.int<2 to 3>
// CHECK-NEXT: %2 = unrolled.gcc(%x, %y, %z, %0, %1) targets=[1, 2] : !unrolled.bool
// CHECK-NEXT: unrolled.require(%2)
// CHECK-NEXT: %3 = unrolled.in(%0) values=int<0> : !unrolled.bool
// CHECK-NEXT: %4 = unrolled.in(%1) values=int<2> : !unrolled.bool
// CHECK-NEXT: %5 = unrolled.or(%3, %4) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%5)
// CHECK-NEXT: }

// -----

// Unchanged: the counts are of other lists.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%z = unrolled.var : !unrolled.int<1 to 3>
%w = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.count(%x, %y) target=1 : !unrolled.int<0 to 2>
%1 = unrolled.in(%0) values=int<0 to 1> : !unrolled.bool
unrolled.require(%1)
%2 = unrolled.count(%z, %w) target=2 : !unrolled.int<0 to 2>
%3 = unrolled.in(%2) values=int<1 to 2> : !unrolled.bool
unrolled.require(%3)

// CHECK: %w = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = unrolled.count(%x, %y) target=1 : !unrolled.int<0 to 2>
// CHECK-NEXT: %1 = unrolled.in(%0) values=int<0 to 1> : !unrolled.bool
// CHECK-NEXT: unrolled.require(%1)
// CHECK-NEXT: %2 = unrolled.count(%z, %w) target=2 : !unrolled.int<0 to 2>
// CHECK-NEXT: %3 = unrolled.in(%2) values=int<1 to 2> : !unrolled.bool
// CHECK-NEXT: unrolled.require(%3)
// CHECK-NEXT: }
