// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// x % 2 = 0  →  x in {0, 2, 4, 6, 8}.
%x = unrolled.var : !unrolled.int<0 to 9>
%two = unrolled.const : !unrolled.int<2>
%parity = unrolled.mod(%x, %two) : !unrolled.int<0 to 1>
%e = unrolled.in(%parity) values=int<0> : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %x = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %0 = unrolled.in(%x) values=int<0, 2, 4, 6, 8> : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: the function has two unknowns.
%x = unrolled.var : !unrolled.int<0 to 9>
%k = unrolled.var : !unrolled.int<1 to 3>
%ratio = unrolled.div(%x, %k) : !unrolled.int<0 to 9>
%e = unrolled.in(%ratio) values=int<0> : !unrolled.bool
unrolled.objective(%e) maximise=true

// CHECK: %k = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %ratio = unrolled.div(%x, %k) : !unrolled.int<0 to 9>
// CHECK-NEXT: %e = unrolled.in(%ratio) values=int<0> : !unrolled.bool
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
