// RUN: eprime-opt %s --split-input-file -p unrolled-ac-cse | filecheck %s --check-prefixes CHECK,PLAIN
// RUN: eprime-opt %s --split-input-file -p 'unrolled-ac-cse{active=true}' | filecheck %s --check-prefixes CHECK,ACTIVE

// A part matches its multiples and either side of a comparison. The constraints bound it.
%w = unrolled.var : !unrolled.int<0 to 9>
%x = unrolled.var : !unrolled.int<0 to 9>
%y = unrolled.var : !unrolled.int<0 to 9>
%z = unrolled.var : !unrolled.int<0 to 3>
%below = unrolled.compare(%w, %x, %y) coeffs=[1, 1, 1] relation="le" bound=7 : !unrolled.bool
%above = unrolled.compare(%x, %y, %z) coeffs=[-2, -2, -1] relation="le" bound=-9 : !unrolled.bool
unrolled.require(%below)
unrolled.require(%above)

// CHECK:      [[T:%[0-9]+]] = unrolled.var : !unrolled.int<3 to 7>
// CHECK-NEXT: unrolled.compare(%x, %y, [[T]]) coeffs=[1, 1, -1] relation="eq" bound=0
// CHECK:      unrolled.compare(%w, [[T]]) coeffs=[1, 1] relation="le" bound=7
// CHECK-NEXT: unrolled.compare(%z, [[T]]) coeffs=[-1, -2] relation="le" bound=-9

// -----

// Only the active kind matches a sum with its negation.
%w = unrolled.var : !unrolled.int<0 to 3>
%x = unrolled.var : !unrolled.int<0 to 3>
%y = unrolled.var : !unrolled.int<0 to 3>
%z = unrolled.var : !unrolled.int<0 to 3>
%one = unrolled.sum(%x, %y, %z) coeffs=[1, 1, -1] constant=0 : !unrolled.int<-3 to 6>
%two = unrolled.sum(%w, %y, %z) coeffs=[1, -1, 1] constant=0 : !unrolled.int<-3 to 6>
unrolled.objective(%one, %two) maximise=true

// CHECK:      builtin.module
// PLAIN:      %one = unrolled.sum(%x, %y, %z)
// ACTIVE:     unrolled.compare(%y, %z, [[D:%.*]]) coeffs=[1, -1, -1] relation="eq" bound=0
// ACTIVE:     unrolled.sum(%x, [[D]]) coeffs=[1, 1]
// ACTIVE:     unrolled.sum(%w, [[D]]) coeffs=[1, -1]

// -----

// A permutation of 1..4 adds up to 10, which leaves 5 for the other two.
%w = unrolled.var : !unrolled.int<1 to 4>
%x = unrolled.var : !unrolled.int<1 to 4>
%y = unrolled.var : !unrolled.int<1 to 4>
%z = unrolled.var : !unrolled.int<1 to 4>
%all = unrolled.alldiff(%w, %x, %y, %z) : !unrolled.bool
%cage = unrolled.compare(%w, %x) coeffs=[1, 1] relation="eq" bound=5 : !unrolled.bool
unrolled.require(%all)
unrolled.require(%cage)

// CHECK:      builtin.module
// CHECK:      unrolled.compare(%w, %x) coeffs=[1, 1] relation="eq" bound=5
// CHECK:      unrolled.compare(%y, %z) coeffs=[1, 1] relation="eq" bound=5

// -----

%a = unrolled.var : !unrolled.bool
%b = unrolled.var : !unrolled.bool
%c = unrolled.var : !unrolled.bool
%d = unrolled.var : !unrolled.bool
%x = unrolled.var : !unrolled.int<1 to 2>
%y = unrolled.var : !unrolled.int<1 to 2>
%abc = unrolled.or(%a, %b, %c) : !unrolled.bool
%abd = unrolled.or(%a, %b, %d) : !unrolled.bool
%xxy = unrolled.product(%x, %x, %y) : !unrolled.int<1 to 8>
%xyy = unrolled.product(%x, %y, %y) : !unrolled.int<1 to 8>
unrolled.require(%abc)
unrolled.require(%abd)
unrolled.objective(%xxy, %xyy) maximise=true

// CHECK:      [[AB:%.*]] = unrolled.or(%a, %b)
// CHECK-NEXT: unrolled.or(%c, [[AB]])
// CHECK-NEXT: unrolled.or(%d, [[AB]])
// CHECK-NEXT: [[XY:%.*]] = unrolled.product(%x, %y)
// CHECK-NEXT: unrolled.product(%x, [[XY]])
// CHECK-NEXT: unrolled.product(%y, [[XY]])

// -----

// Conjunctions share a nested part.
%a = unrolled.var label="a" : !unrolled.bool
%b = unrolled.var label="b" : !unrolled.bool
%c = unrolled.var label="c" : !unrolled.bool
%d = unrolled.var label="d" : !unrolled.bool
%abc = unrolled.and(%a, %b, %c) : !unrolled.bool
%abd = unrolled.and(%a, %b, %d) : !unrolled.bool
%either = unrolled.or(%abc, %abd) : !unrolled.bool
unrolled.require(%either)

// CHECK:      [[BOTH:%[\w]+]] = unrolled.and(%a, %b) :
// CHECK-NEXT: unrolled.and(%c, [[BOTH]])
// CHECK-NEXT: unrolled.and(%d, [[BOTH]])
