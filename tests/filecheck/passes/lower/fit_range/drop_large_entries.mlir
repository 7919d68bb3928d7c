// RUN: eprime-opt %s --split-input-file -p 'flat-fit-range{max_int=1000}' | filecheck %s

// y = [1, 5000, 3][x]  →  x != 2, y = [1, 0, 3][x].
%x = flat.var : !unrolled.int<1 to 3>
%y = flat.var : !unrolled.int<1 to 3>
flat.lookup(%x, %y) first=1 entries=[1, 5000, 3]

// CHECK: %y = flat.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = flat.in(%x) values=int<1, 3> : !unrolled.bool
// CHECK-NEXT: flat.or(%0)
// CHECK-NEXT: flat.lookup(%x, %y) first=1 entries=[1, 0, 3]
// CHECK-NEXT: }

// -----

// Unchanged: every entry fits.
%x = flat.var : !unrolled.int<1 to 3>
%y = flat.var : !unrolled.int<1 to 3>
flat.lookup(%x, %y) first=1 entries=[1, 2, 3]

// CHECK: %y = flat.var : !unrolled.int<1 to 3>
// CHECK-NEXT: flat.lookup(%x, %y) first=1 entries=[1, 2, 3]
// CHECK-NEXT: }
