// RUN: eprime-opt %s -p unrolled-decompose | filecheck %s
// RUN: eprime-opt %s -p 'unrolled-decompose{native=alldiff,lex,max,div division="natural"}' | filecheck %s --check-prefix NATIVE
%x = unrolled.var label="x" : !unrolled.int<-4 to 9>
%y = unrolled.var label="y" : !unrolled.int<1 to 9>
%z = unrolled.var label="z" : !unrolled.int<1 to 9>
%all = unrolled.alldiff(%x, %y, %z) : !unrolled.bool
%marked = unrolled.make_table(%all) : !unrolled.bool
unrolled.require(%marked)
%lex = unrolled.lex(%x, %y, %y, %z) strict=true : !unrolled.bool
%not = unrolled.not(%lex) : !unrolled.bool
unrolled.require(%not)
%max = unrolled.max(%y, %z) : !unrolled.int<1 to 9>
%three = unrolled.const : !unrolled.int<3>
%div = unrolled.div(%x, %three) : !unrolled.int<-2 to 3>
unrolled.objective(%max, %div) maximise=false

// CHECK:      unrolled.compare(%x, %y) coeffs=[1, -1] relation="ne" bound=0
// CHECK-NEXT: unrolled.compare(%x, %z) coeffs=[1, -1] relation="ne" bound=0
// CHECK-NEXT: unrolled.compare(%y, %z) coeffs=[1, -1] relation="ne" bound=0
// CHECK-NOT:  unrolled.lex
// CHECK:      [[MAX:%\S+]] = unrolled.var : !unrolled.int<1 to 9>
// CHECK-NEXT: unrolled.compare(%y, [[MAX]]) coeffs=[1, -1] relation="le" bound=0
// CHECK:      [[Q:%\S+]] = unrolled.var : !unrolled.int<-2 to 3>
// CHECK-NEXT: [[R:%\S+]] = unrolled.var : !unrolled.int<0 to 2>
// CHECK:      unrolled.compare(%x, [[Q]], [[R]]) coeffs=[1, -3, -1] relation="eq" bound=0
// CHECK:      unrolled.objective([[MAX]], [[Q]])

// A native global stays only at the top level. The dividend is shifted to be natural.
// NATIVE:      %all = unrolled.alldiff(%x, %y, %z)
// NATIVE-NEXT: unrolled.require(%all)
// NATIVE-NOT:  unrolled.lex
// NATIVE:      %max = unrolled.max(%y, %z)
// NATIVE:      [[SHIFTED:%\S+]] = unrolled.sum(%x) coeffs=[1] constant=6
// NATIVE-NEXT: [[WHOLE:%\S+]] = unrolled.div([[SHIFTED]], %three)
// NATIVE-NEXT: unrolled.sum([[WHOLE]]) coeffs=[1] constant=-2
