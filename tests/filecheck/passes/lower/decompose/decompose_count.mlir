// RUN: eprime-opt %s --split-input-file -p 'unrolled-decompose{native=max}' | filecheck %s

// count([x, y], 2)  →  (x = 2) + (y = 2).
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.count(%x, %y) target=2 : !unrolled.int<0 to 2>
unrolled.objective(%0) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = unrolled.in(%x) values=int<2> : !unrolled.bool
// CHECK-NEXT: %1 = unrolled.in(%y) values=int<2> : !unrolled.bool
// CHECK-NEXT: %2 = unrolled.sum(%0, %1) coeffs=[1, 1] constant=0 : !unrolled.int<0 to 2>
// CHECK-NEXT: unrolled.objective(%2) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: the back end has max.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.max(%x, %y) : !unrolled.int<1 to 3>
unrolled.objective(%0) maximise=true

// CHECK: %y = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = unrolled.max(%x, %y) : !unrolled.int<1 to 3>
// CHECK-NEXT: unrolled.objective(%0) maximise=true
// CHECK-NEXT: }
