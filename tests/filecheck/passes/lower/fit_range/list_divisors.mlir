// RUN: eprime-opt %s --split-input-file -p 'flat-fit-range{max_int=1000}' | filecheck %s

// x * y = 9603  →  a table of the divisors.
%x = flat.var : !unrolled.int<0 to 99>
%y = flat.var : !unrolled.int<0 to 99>
%n = flat.const : !unrolled.int<9603>
flat.mul(%x, %y, %n)

// CHECK: %y = flat.var : !unrolled.int<0 to 99>
// CHECK-NEXT: %n = flat.const : !unrolled.int<9603>
// CHECK-NEXT{LITERAL}: flat.table(%x, %y) rows=[[97, 99], [99, 97]]
// CHECK-NEXT: }

// -----

// Unchanged: the product fits.
%x = flat.var : !unrolled.int<1 to 3>
%y = flat.var : !unrolled.int<1 to 3>
%n = flat.const : !unrolled.int<6>
flat.mul(%x, %y, %n)

// CHECK: %y = flat.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %n = flat.const : !unrolled.int<6>
// CHECK-NEXT: flat.mul(%x, %y, %n)
// CHECK-NEXT: }
