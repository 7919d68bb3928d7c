// RUN: eprime-opt %s --split-input-file -p 'flat-fit-range{max_int=1000}' | filecheck %s

// A goal 100 * x + y past the limit  →  no goal.
%x = flat.var : !unrolled.int<0 to 99>
%y = flat.var : !unrolled.int<0 to 99>
%goal = flat.var : !unrolled.int<0 to 9999>
flat.objective(%x) coeffs=[1] constant=0 maximise=false
flat.objective(%y) coeffs=[1] constant=0 maximise=false
flat.linear(%x, %y, %goal) coeffs=[100, 1, -1] relation="eq" bound=0
flat.goal(%goal) maximise=false

// CHECK: %y = flat.var : !unrolled.int<0 to 99>
// CHECK-NEXT: flat.objective(%x) coeffs=[1] constant=0 maximise=false
// CHECK-NEXT: flat.objective(%y) coeffs=[1] constant=0 maximise=false
// CHECK-NEXT: }

// -----

// Unchanged: the goal fits.
%x = flat.var : !unrolled.int<1 to 3>
%y = flat.var : !unrolled.int<1 to 3>
%goal = flat.var : !unrolled.int<4 to 12>
flat.objective(%x) coeffs=[1] constant=0 maximise=false
flat.objective(%y) coeffs=[1] constant=0 maximise=false
flat.linear(%x, %y, %goal) coeffs=[3, 1, -1] relation="eq" bound=0
flat.goal(%goal) maximise=false

// CHECK: %goal = flat.var : !unrolled.int<4 to 12>
// CHECK-NEXT: flat.objective(%x) coeffs=[1] constant=0 maximise=false
// CHECK-NEXT: flat.objective(%y) coeffs=[1] constant=0 maximise=false
// CHECK-NEXT: flat.linear(%x, %y, %goal) coeffs=[3, 1, -1] relation="eq" bound=0
// CHECK-NEXT: flat.goal(%goal) maximise=false
// CHECK-NEXT: }
