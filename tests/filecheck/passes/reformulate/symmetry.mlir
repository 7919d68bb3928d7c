// REQUIRES: igraph
// RUN: eprime-opt %s --split-input-file -p unrolled-break-symmetry | filecheck %s

// x != y is y != x, though the coefficients differ.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%differ = unrolled.compare(%x, %y) coeffs=[1, -1] relation="ne" bound=0 : !unrolled.bool
unrolled.require(%differ)
unrolled.find(%x, %y) label="m" shape=[[int<1 to 2>], int<1 to 3>]

// CHECK:      unrolled.find
// CHECK-NEXT: unrolled.compare(%x, %y) coeffs=[1, -1] relation="le" bound=0

// -----

// The objective tells them apart.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%differ = unrolled.compare(%x, %y) coeffs=[1, -1] relation="ne" bound=0 : !unrolled.bool
unrolled.require(%differ)
unrolled.objective(%x) maximise=true
unrolled.find(%x, %y) label="m" shape=[[int<1 to 2>], int<1 to 3>]

// CHECK:      unrolled.find
// CHECK-NEXT: }

// -----

// So does a repeated factor.
%x = unrolled.var : !unrolled.int<1 to 3>
%y = unrolled.var : !unrolled.int<1 to 3>
%xxy = unrolled.product(%x, %x, %y) : !unrolled.int<1 to 27>
%four = unrolled.in(%xxy) values=int<4> : !unrolled.bool
unrolled.require(%four)
unrolled.find(%x, %y) label="m" shape=[[int<1 to 2>], int<1 to 3>]

// CHECK:      unrolled.find
// CHECK-NEXT: }
