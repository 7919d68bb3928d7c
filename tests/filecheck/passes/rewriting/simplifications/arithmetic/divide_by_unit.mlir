// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// y / 1  →  y.
%y = unrolled.var : !unrolled.int<0 to 9>
%one = unrolled.const : !unrolled.int<1>
%e = unrolled.div(%y, %one) : !unrolled.int<0 to 9>
unrolled.objective(%e) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: unrolled.objective(%y) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: the divisor is 2.
%y = unrolled.var : !unrolled.int<0 to 9>
%two = unrolled.const : !unrolled.int<2>
%e = unrolled.div(%y, %two) : !unrolled.int<0 to 4>
unrolled.objective(%e) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %two = unrolled.const : !unrolled.int<2>
// CHECK-NEXT: %e = unrolled.div(%y, %two) : !unrolled.int<0 to 4>
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
