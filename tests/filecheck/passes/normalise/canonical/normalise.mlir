// RUN: eprime-opt %s --split-input-file -p canonicalize | filecheck %s

// max(y, x)  →  max(x, y).
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%e = unrolled.max(%y, %x) : !unrolled.int<1 to 3>
unrolled.objective(%e) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %e = unrolled.max(%x, %y) : !unrolled.int<1 to 3>
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: the operands are in order.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.max(%x, %y) : !unrolled.int<1 to 3>
unrolled.objective(%0) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = unrolled.max(%x, %y) : !unrolled.int<1 to 3>
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }
