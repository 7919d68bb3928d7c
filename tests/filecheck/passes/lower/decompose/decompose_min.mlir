// RUN: eprime-opt %s --split-input-file -p 'unrolled-decompose{native=max}' | filecheck %s

// min(x, y)  →  r, at most each and at least one of them.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.min(%x, %y) : !unrolled.int<1 to 3>
unrolled.objective(%0) maximise=true

// CHECK: %0 = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %1 = unrolled.compare(%x, %0) coeffs=[-1, 1] relation="le" bound=0 : !unrolled.bool
// CHECK-NEXT: unrolled.require(%1)
// CHECK-NEXT: %2 = unrolled.compare(%y, %0) coeffs=[-1, 1] relation="le" bound=0 : !unrolled.bool
// CHECK-NEXT: unrolled.require(%2)
// CHECK-NEXT: %3 = unrolled.compare(%x, %0) coeffs=[1, -1] relation="le" bound=0 : !unrolled.bool
// CHECK-NEXT: %4 = unrolled.compare(%y, %0) coeffs=[1, -1] relation="le" bound=0 : !unrolled.bool
// CHECK-NEXT: %5 = unrolled.or(%3, %4) : !unrolled.bool
// CHECK-NEXT: unrolled.require(%5)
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
