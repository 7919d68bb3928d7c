// RUN: eprime-opt %s --split-input-file -p unrolled-ac-cse | filecheck %s

// x * y * z ... x * y * w  →  t = x * y, z * t ... w * t.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%z = unrolled.var : !unrolled.int<1 to 3>
%w = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.product(%x, %y, %z) : !unrolled.int<1 to 4, 6, 8 to 9, 12, 18, 27>
%1 = unrolled.product(%x, %y, %w) : !unrolled.int<1 to 4, 6, 8 to 9, 12, 18, 27>
unrolled.objective(%0, %1) maximise=true

// CHECK: %w = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = unrolled.product(%x, %y) : !unrolled.int<1 to 4, 6, 9>
// CHECK-NEXT: %1 = unrolled.product(%z, %0) : !unrolled.int<1 to 4, 6, 8 to 9, 12, 18, 27>
// CHECK-NEXT: %2 = unrolled.product(%w, %0) : !unrolled.int<1 to 4, 6, 8 to 9, 12, 18, 27>
// CHECK-NEXT: unrolled.objective(%1, %2) maximise=true
// CHECK-NEXT: }

// -----

// Unchanged: the products share one factor.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%z = unrolled.var : !unrolled.int<1 to 3>
%w = unrolled.var : !unrolled.int<1 to 3>
%0 = unrolled.product(%x, %y) : !unrolled.int<1 to 4, 6, 9>
%1 = unrolled.product(%x, %z, %w) : !unrolled.int<1 to 4, 6, 8 to 9, 12, 18, 27>
unrolled.objective(%0, %1) maximise=true

// CHECK: %w = unrolled.var : !unrolled.int<1 to 3>
// CHECK-NEXT: %0 = unrolled.product(%x, %y) : !unrolled.int<1 to 4, 6, 9>
// CHECK-NEXT: %1 = unrolled.product(%x, %z, %w) : !unrolled.int<1 to 4, 6, 8 to 9, 12, 18, 27>
// CHECK-NEXT: unrolled.objective(%0, %1) maximise=true
// CHECK-NEXT: }
