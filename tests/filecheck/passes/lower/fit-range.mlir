// RUN: eprime-opt %s -p 'flat-fit-range{max_int=1000}' | filecheck %s
// RUN: not eprime-opt %s -p 'flat-fit-range{max_int=8}' 2>&1 | filecheck %s --check-prefix=REFUSED
%x = flat.var label="x" : !unrolled.int<0 to 3>
%y = flat.var label="y" : !unrolled.int<0 to 3>
%z = flat.var label="z" : !unrolled.int<0 to 5000>
flat.mul(%x, %y, %z)
flat.linear(%x, %y) coeffs=[3000, 6000] relation="le" bound=7000
flat.linear(%x, %y) coeffs=[1027, 2049] relation="le" bound=5000
flat.table(%x, %y) rows=[[1, 2], [4294967297, 0]]

// CHECK:      %z = flat.var label="z" : !unrolled.int<0 to 9>
// CHECK:      flat.linear(%x, %y) coeffs=[1, 2] relation="le" bound=2
// CHECK:      flat.linear(%x, %y, %[[CARRY:.*]], %{{.*}}) coeffs=[3, 1, -128, 1] relation="eq" bound=8
// CHECK-NEXT: flat.linear(%x, %y, %[[CARRY]]) coeffs=[8, 16, 1] relation="le" bound=39
// CHECK-NEXT: flat.table(%x, %y) rows={{\[\[}}1, 2]]

// REFUSED: fit-range.mlir:{{[0-9]+}}:{{.*}} past this solver's integer range of ±8

%u = flat.var label="u" : !unrolled.int<0 to 99>
%v = flat.var label="v" : !unrolled.int<0 to 99>
%large = flat.const : !unrolled.int<9603>
flat.mul(%u, %v, %large)
flat.lookup(%x, %u) first=0 entries=[97, 5000, 99, 1]
%goal = flat.var : !unrolled.int<0 to 9999>
flat.objective(%u) coeffs=[1] constant=0 maximise=false
flat.objective(%v) coeffs=[1] constant=0 maximise=false
flat.linear(%u, %v, %goal) coeffs=[100, 1, -1] relation="eq" bound=0
flat.goal(%goal) maximise=false

// CHECK:      flat.table(%u, %v) rows={{\[\[}}97, 99], [99, 97]]
// CHECK:      flat.lookup(%x, %u) first=0 entries=[97, 0, 99, 1]
// CHECK-NEXT: flat.objective(%u)
// CHECK-NEXT: flat.objective(%v)
// CHECK-NOT:  flat.goal
