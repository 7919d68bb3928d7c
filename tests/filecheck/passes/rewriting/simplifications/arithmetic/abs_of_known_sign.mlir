// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// |x|  →  x.
%x = unrolled.var : !unrolled.int<0 to 9>
%e = unrolled.abs(%x) : !unrolled.int<0 to 9>
unrolled.objective(%e) maximise=true

// CHECK: %x = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: unrolled.objective(%x) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: z has either sign.
%z = unrolled.var : !unrolled.int<-4 to 4>
%e = unrolled.abs(%z) : !unrolled.int<0 to 4>
unrolled.objective(%e) maximise=true

// CHECK: %z = unrolled.var : !unrolled.int<-4 to 4>
// CHECK-NEXT: %e = unrolled.abs(%z) : !unrolled.int<0 to 4>
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
