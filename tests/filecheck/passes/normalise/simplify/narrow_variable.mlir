// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// x : 1..3, x <= 2  →  x : 1..2.
%x = unrolled.var : !unrolled.int<1 to 3>
unrolled.objective(%x) maximise=true
%0 = unrolled.in(%x) values=int<1 to 2> : !unrolled.bool
unrolled.require(%0)

// CHECK: %x = unrolled.var : !unrolled.int<1 to 2>
// CHECK-NEXT: unrolled.objective(%x) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: the test need not hold.
%x = unrolled.var : !unrolled.int<1 to 3>
%a = unrolled.var : !unrolled.bool
%0 = unrolled.in(%x) values=int<1 to 2> : !unrolled.bool
%1 = unrolled.or(%a, %0) : !unrolled.bool
unrolled.require(%1)

// CHECK: %a = unrolled.var : !unrolled.bool
// CHECK-NEXT: %0 = unrolled.in(%x) values=int<1 to 2> : !unrolled.bool
// CHECK-NEXT: %1 = unrolled.or(%a, %0) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%1)
// CHECK-NEXT: }
