// RUN: eprime-opt %s --split-input-file -p 'unrolled-decompose{native=max}' | filecheck %s

// [3, 1, 3][x]  →  r, where r = v exactly when x is at a v.
%x = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.lookup(%x) first=1 entries=[3, 1, 3] : !unrolled.int<1, 3>
unrolled.objective(%0) maximise=true

// CHECK: %0 = unrolled.var : !unrolled.int<1, 3>
// CHECK-NEXT: %1 = unrolled.in(%x) values=int<1, 3> : !unrolled.bool
// CHECK-NEXT: %2 = unrolled.in(%0) values=int<3> : !unrolled.bool
// CHECK-NEXT: %3 = unrolled.iff(%1, %2) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%3)
// CHECK-NEXT: %4 = unrolled.in(%x) values=int<2> : !unrolled.bool
// CHECK-NEXT: %5 = unrolled.in(%0) values=int<1> : !unrolled.bool
// CHECK-NEXT: %6 = unrolled.iff(%4, %5) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%6)
// CHECK-NEXT: unrolled.objective(%0) maximise=true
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
