// RUN: eprime-opt %s --split-input-file -p unrolled-identical-cse | filecheck %s

// max(x, y) ... max(y, x)  →  one op.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%e = unrolled.max(%x, %y) : !unrolled.int<1 to 3>
%f = unrolled.max(%y, %x) : !unrolled.int<1 to 3>
unrolled.objective(%e, %f) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %e = unrolled.max(%x, %y) : !unrolled.int<1 to 3>
// CHECK-NEXT: unrolled.objective(%e, %e) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: x / y is not y / x.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%e = unrolled.div(%x, %y) : !unrolled.int<0 to 3>
%f = unrolled.div(%y, %x) : !unrolled.int<0 to 3>
unrolled.objective(%e, %f) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %e = unrolled.div(%x, %y) : !unrolled.int<0 to 3>
// CHECK-NEXT: %f = unrolled.div(%y, %x) : !unrolled.int<0 to 3>
// CHECK-NEXT: unrolled.objective(%e, %f) maximise=true
// CHECK-NEXT: }
