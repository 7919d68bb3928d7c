// RUN: eprime-opt %s -p unrolled-factor-encoding | filecheck %s

// Both tables allow (x, y) = (0, 0) and (1, 1); only the first allows (0, 1).
%x = unrolled.var : !unrolled.int<0 to 1>
%y = unrolled.var : !unrolled.int<0 to 1>
%a = unrolled.var : !unrolled.int<5 to 6>
%b = unrolled.var : !unrolled.int<7 to 8>
%one = unrolled.table(%x, %y, %a) rows=[[0, 0, 5], [0, 1, 5], [1, 1, 6]] : !unrolled.bool
%two = unrolled.table(%b, %y, %x) rows=[[7, 1, 1], [8, 0, 0]] : !unrolled.bool
unrolled.require(%one)
unrolled.require(%two)

// CHECK:      [[F:%[0-9]+]] = unrolled.var : !unrolled.int<0 to 1>
// CHECK-NEXT: unrolled.table(%x, %y, %a, [[F]]) rows={{.}}[0, 0, 5, 0], [1, 1, 6, 1]]
// CHECK-NEXT: unrolled.require
// CHECK-NEXT: unrolled.table(%b, %y, %x, [[F]]) rows={{.}}[7, 1, 1, 1], [8, 0, 0, 0]]
