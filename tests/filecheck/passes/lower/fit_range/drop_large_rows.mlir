// RUN: eprime-opt %s --split-input-file -p 'flat-fit-range{max_int=1000}' | filecheck %s

// A row with a number past the limit  →  nothing.
%x = flat.var : !unrolled.int<1 to 3>
%y = flat.var : !unrolled.int<1 to 3>
flat.table(%x, %y) rows=[[1, 2], [5000, 1]]

// CHECK: %y = flat.var : !unrolled.int<1 to 3>
// CHECK-NEXT{LITERAL}: flat.table(%x, %y) rows=[[1, 2]]
// CHECK-NEXT: }

// -----

// Unchanged: every number fits.
%x = flat.var : !unrolled.int<1 to 3>
%y = flat.var : !unrolled.int<1 to 3>
flat.table(%x, %y) rows=[[1, 2], [500, 1]]

// CHECK: %y = flat.var : !unrolled.int<1 to 3>
// CHECK-NEXT{LITERAL}: flat.table(%x, %y) rows=[[1, 2], [500, 1]]
// CHECK-NEXT: }
