// RUN: eprime-opt %s -p 'flat-to-sat{binary_threshold=4}' --trace 2>&1 | filecheck %s

// The table needs direct literals of x, and the wide sum needs its bits. Neither needs order literals.
%x = flat.var : !unrolled.int<0 to 7>
%y = flat.var : !unrolled.int<0 to 1023>
%z = flat.var : !unrolled.int<0 to 1023>
flat.table(%x) rows=[[0], [1], [2], [4], [5], [7]]
flat.linear(%x, %y, %z) coeffs=[1, 1, -1] relation="eq" bound=0
flat.find(%x) label="x" shape=[[], int<0 to 7>]
// CHECK: DirectAndBinaryVariable
// CHECK-NOT: sat.amo
// CHECK{LITERAL}: sat.find label="x" shape=[[], int<0 to 7>] cells=[[0, [1, 2, 4],
