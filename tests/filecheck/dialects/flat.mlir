// RUN: eprime-opt %s | eprime-opt | filecheck %s
%x = flat.var label="x" : !unrolled.int<-1 to 3, 7>
%y = flat.var label="y" : !unrolled.int<1 to 2>
%z = flat.var : !unrolled.int<0 to 9>
%b = flat.var label="b" : !unrolled.bool
%k = flat.const : !unrolled.int<4>
%in = flat.in(%x) values=int<0, 7> : !unrolled.bool
%not = flat.not(%b) : !unrolled.bool
flat.or(%in, %not)
flat.and(%in, %b, %not) mode="implies"
flat.iff(%in, %b, %not) mode="iff"
flat.linear(%x, %y, %b) coeffs=[1, -2] relation="le" bound=-3 mode="implies"
flat.mul(%x, %y, %z)
flat.div(%x, %y, %z)
flat.mod(%x, %y, %z)
flat.pow(%x, %y, %z)
flat.abs(%x, %z)
flat.min(%x, %y, %z)
flat.max(%x, %y, %z)
flat.element(%y, %x, %k, %z) first=1
flat.lookup(%y, %z) first=1 entries=[5, 8]
flat.count(%x, %y, %z) target=2
flat.alldiff(%x, %y, %z)
flat.alldiff_except(%x, %y, %b) exempt=1 mode="iff"
flat.gcc(%x, %y, %z) targets=[1]
flat.table(%x, %b) rows=[[7, 1], [3, 0]]
flat.lex(%x, %y, %y, %k) strict=true
flat.cumulative(%x, %y, %z, %k, %b) mode="implies"
flat.circuit(%x, %y) first=1
flat.inverse(%x, %y, %z, %b) first=0 second=1
flat.global(%z, %x, %y) constraint="nvalue" layout=[["count", "scalar", 1], ["items", "vector", 2]]
flat.find(%x) label="x" shape=[[], int<-1 to 9>]
flat.objective(%z) coeffs=[1] constant=0 maximise=false
flat.goal(%z) maximise=false
flat.search(%x) heuristic="static" distinct=true

// CHECK:      %x = flat.var label="x" : !unrolled.int<-1 to 3, 7>
// CHECK-NEXT: %y = flat.var label="y" : !unrolled.int<1 to 2>
// CHECK-NEXT: %z = flat.var : !unrolled.int<0 to 9>
// CHECK-NEXT: %b = flat.var label="b" : !unrolled.bool
// CHECK-NEXT: %k = flat.const : !unrolled.int<4>
// CHECK-NEXT: %in = flat.in(%x) values=int<0, 7> : !unrolled.bool
// CHECK-NEXT: %not = flat.not(%b) : !unrolled.bool
// CHECK-NEXT: flat.or(%in, %not)
// CHECK-NEXT: flat.and(%in, %b, %not) mode="implies"
// CHECK-NEXT: flat.iff(%in, %b, %not) mode="iff"
// CHECK-NEXT: flat.linear(%x, %y, %b) coeffs=[1, -2] relation="le" bound=-3 mode="implies"
// CHECK-NEXT: flat.mul(%x, %y, %z)
// CHECK-NEXT: flat.div(%x, %y, %z)
// CHECK-NEXT: flat.mod(%x, %y, %z)
// CHECK-NEXT: flat.pow(%x, %y, %z)
// CHECK-NEXT: flat.abs(%x, %z)
// CHECK-NEXT: flat.min(%x, %y, %z)
// CHECK-NEXT: flat.max(%x, %y, %z)
// CHECK-NEXT: flat.element(%y, %x, %k, %z) first=1
// CHECK-NEXT: flat.lookup(%y, %z) first=1 entries=[5, 8]
// CHECK-NEXT: flat.count(%x, %y, %z) target=2
// CHECK-NEXT: flat.alldiff(%x, %y, %z)
// CHECK-NEXT: flat.alldiff_except(%x, %y, %b) exempt=1 mode="iff"
// CHECK-NEXT: flat.gcc(%x, %y, %z) targets=[1]
// CHECK-NEXT: flat.table(%x, %b) rows={{..}}7, 1], [3, 0]]
// CHECK-NEXT: flat.lex(%x, %y, %y, %k) strict=true
// CHECK-NEXT: flat.cumulative(%x, %y, %z, %k, %b) mode="implies"
// CHECK-NEXT: flat.circuit(%x, %y) first=1
// CHECK-NEXT: flat.inverse(%x, %y, %z, %b) first=0 second=1
// CHECK-NEXT: flat.global(%z, %x, %y) constraint="nvalue" layout={{..}}"count", "scalar", 1], ["items", "vector", 2]]
// CHECK-NEXT: flat.find(%x) label="x" shape={{..}}], int<-1 to 9>]
// CHECK-NEXT: flat.objective(%z) coeffs=[1] constant=0 maximise=false
// CHECK-NEXT: flat.goal(%z) maximise=false
// CHECK-NEXT: flat.search(%x) heuristic="static" distinct=true
