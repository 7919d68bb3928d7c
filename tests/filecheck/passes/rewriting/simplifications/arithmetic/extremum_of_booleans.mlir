// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// max(b, c)  →  b or c.
%b = unrolled.var : !unrolled.bool
%c = unrolled.var : !unrolled.bool
%e = unrolled.max(%b, %c) : !unrolled.int<0 to 1>
unrolled.objective(%e) maximise=true

// CHECK: %c = unrolled.var : !unrolled.bool
// CHECK-NEXT: %0 = unrolled.or(%b, %c) : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: one operand is an integer.
%z = unrolled.var : !unrolled.int<-4 to 4>
%b = unrolled.var : !unrolled.bool
%e = unrolled.max(%z, %b) : !unrolled.int<0 to 4>
unrolled.objective(%e) maximise=true

// CHECK: %b = unrolled.var : !unrolled.bool
// CHECK-NEXT: %e = unrolled.max(%z, %b) : !unrolled.int<0 to 4>
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
