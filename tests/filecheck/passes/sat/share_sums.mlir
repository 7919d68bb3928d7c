// RUN: eprime-opt %s -p flat-share-sums --split-input-file | filecheck %s

// Two constraints count the same terms, once with a factor.
%x = flat.var label="x" : !unrolled.int<0 to 3>
%y = flat.var label="y" : !unrolled.int<0 to 3>
%z = flat.var label="z" : !unrolled.int<0 to 3>
%t = flat.var label="t" : !unrolled.int<0 to 9>
%b = flat.var label="b" : !unrolled.bool
flat.linear(%x, %y, %z, %b) coeffs=[2, 2, 2] relation="le" bound=8 mode="iff"
flat.linear(%x, %y, %z, %t) coeffs=[1, 1, 1, -1] relation="eq" bound=0
// CHECK: label="b"
// CHECK-NEXT: [[S:%\w+]] = flat.var : !unrolled.int<0 to 9>
// CHECK-NEXT: flat.linear(%x, %y, %z, [[S]]) coeffs=[1, 1, 1, -1] relation="eq" bound=0
// CHECK-NEXT: flat.linear([[S]], %b) coeffs=[2] relation="le" bound=8 mode="iff"
// CHECK-NEXT: flat.linear(%t, [[S]]) coeffs=[-1, 1] relation="eq" bound=0
// CHECK-NEXT: }

// -----
// Top-level sums of Booleans are left whole, for the AMO and PB encodings.
%a = flat.var label="a" : !unrolled.bool
%b = flat.var label="b" : !unrolled.bool
%c = flat.var label="c" : !unrolled.bool
flat.linear(%a, %b, %c) coeffs=[1, 1, 1] relation="le" bound=2
flat.linear(%a, %b, %c) coeffs=[-1, -1, -1] relation="le" bound=-1
// CHECK: label="c"
// CHECK-NEXT: flat.linear(%a, %b, %c) coeffs=[1, 1, 1]
// CHECK-NEXT: flat.linear(%a, %b, %c) coeffs=[-1, -1, -1]
// CHECK-NEXT: }
