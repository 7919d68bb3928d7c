// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// max(x, far)  →  far.
%x = unrolled.var : !unrolled.int<0 to 9>
%far = unrolled.var : !unrolled.int<20 to 29>
%e = unrolled.max(%x, %far) : !unrolled.int<20 to 29>
unrolled.objective(%e) maximise=true

// CHECK: %far = unrolled.var : !unrolled.int<20 to 29>
// CHECK-NEXT: unrolled.objective(%far) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: either can be the greater.
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%e = unrolled.max(%x, %y) : !unrolled.int<0 to 9>
unrolled.objective(%e) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %e = unrolled.max(%x, %y) : !unrolled.int<0 to 9>
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
