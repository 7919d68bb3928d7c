// RUN: eprime-opt %s --split-input-file -p unrolled-simplify | filecheck %s

// y ** 2  →  y * y.
%y = unrolled.var : !unrolled.int<0 to 9>
%two = unrolled.const : !unrolled.int<2>
%e = unrolled.pow(%y, %two) : !unrolled.int<0 to 81>
unrolled.objective(%e) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %0 = unrolled.product(%y, %y) : !unrolled.int<0 to 1, 4, 9, 16, 25, 36, 49, 64, 81>
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: the exponent is a variable.
%i = unrolled.var : !unrolled.int<1 to 2>
%j = unrolled.var : !unrolled.int<1 to 2>
%e = unrolled.pow(%i, %j) : !unrolled.int<1 to 2, 4>
unrolled.objective(%e) maximise=true

// CHECK: %j = unrolled.var : !unrolled.int<1 to 2>
// CHECK-NEXT: %e = unrolled.pow(%i, %j) : !unrolled.int<1 to 2, 4>
// CHECK-NEXT: unrolled.objective(%e) maximise=true
// CHECK-NEXT: }
