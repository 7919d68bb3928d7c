// RUN: eprime-opt %s -p 'unrolled-restrict-logic{logic="QF_NIA"}' | filecheck %s --check-prefix NIA
// RUN: eprime-opt %s -p 'unrolled-restrict-logic{logic="QF_LIA"}' | filecheck %s --check-prefix LIA
// RUN: eprime-opt %s -p 'unrolled-restrict-logic{logic="QF_IDL"}' | filecheck %s --check-prefix IDL
%x = unrolled.var label="x" : !unrolled.int<0 to 3>
%y = unrolled.var label="y" : !unrolled.int<0 to 9>
%b = unrolled.var label="b" : !unrolled.bool
%guarded = unrolled.compare(%x, %y, %b) coeffs=[1, -1, 5] relation="le" bound=1 : !unrolled.bool
unrolled.require(%guarded)
%p = unrolled.product(%x, %y) : !unrolled.int<0 to 27>
%small = unrolled.in(%p) values=int<0 to 12> : !unrolled.bool
unrolled.require(%small)

// NIA: %p = unrolled.product(%x, %y)

// LIA:      %guarded = unrolled.compare(%x, %y, %b)
// LIA:      [[ONES:%\d+]] = unrolled.in(%x) values=int<1, 3>
// LIA-NEXT: [[TWOS:%\d+]] = unrolled.in(%x) values=int<2 to 3>
// LIA-NEXT: [[LOW:%\d+]] = unrolled.product(%y, [[ONES]])
// LIA-NEXT: [[HIGH:%\d+]] = unrolled.product(%y, [[TWOS]])
// LIA-NEXT: unrolled.compare([[LOW]], [[HIGH]]) coeffs=[1, 2] relation="le" bound=12

// IDL:     unrolled.compare(%x, %y) coeffs=[1, -1] relation="le" bound=1
// IDL:     unrolled.compare(%x, %y) coeffs=[1, -1] relation="le" bound=-4
// IDL-NOT: unrolled.{{product|sum|compare}}
