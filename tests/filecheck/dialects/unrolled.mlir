// RUN: eprime-opt %s | eprime-opt | filecheck %s
%x = unrolled.var label="M[1,-7]" : !unrolled.int<-1 to 3, 7>
%y = unrolled.var label="y" : !unrolled.int<1 to 2>
%b = unrolled.var : !unrolled.bool
%k = unrolled.const : !unrolled.int<4>
%not = unrolled.not(%b) : !unrolled.bool
%in = unrolled.in(%x) values=int<0, 7> : !unrolled.bool
%and = unrolled.and(%not, %in) : !unrolled.bool
%or = unrolled.or(%and, %b) : !unrolled.bool
%iff = unrolled.iff(%or, %in) : !unrolled.bool
%mark = unrolled.make_table(%iff) : !unrolled.bool
%le = unrolled.compare(%x, %y) coeffs=[1, -2] relation="le" bound=-3 : !unrolled.bool
%s = unrolled.sum(%x, %b) coeffs=[2, -1] constant=1 : !unrolled.int<-2 to 15>
%p = unrolled.product(%x, %y) : !unrolled.int<-2 to 14>
%q = unrolled.div(%x, %y) : !unrolled.int<-1 to 7>
%r = unrolled.mod(%x, %y) : !unrolled.int<0 to 1>
%w = unrolled.pow(%x, %y) : !unrolled.int<-1 to 49>
%a = unrolled.abs(%x) : !unrolled.int<0 to 7>
%lo = unrolled.min(%x, %y) : !unrolled.int<-1 to 2>
%hi = unrolled.max(%x, %y) : !unrolled.int<1 to 7>
%e = unrolled.element(%b, %s, %k) first=0 : !unrolled.int<-2 to 15>
%l = unrolled.lookup(%y) first=1 entries=[5, 36893488147419103232] : !unrolled.int<5, 36893488147419103232>
%n = unrolled.count(%x, %y) target=2 : !unrolled.int<0 to 2>
%d = unrolled.alldiff(%x, %y, %s) : !unrolled.bool
%f = unrolled.alldiff_except(%x, %y) exempt=1 : !unrolled.bool
%g = unrolled.gcc(%x, %y, %n) targets=[1] : !unrolled.bool
%t = unrolled.table(%e, %b) rows=[[4, 1], [3, 0]] : !unrolled.bool
%lex = unrolled.lex(%x, %y, %y, %k) strict=true : !unrolled.bool
%c = unrolled.cumulative(%x, %y, %b, %k) : !unrolled.bool
%tour = unrolled.circuit(%x, %y) first=1 : !unrolled.bool
%inv = unrolled.inverse(%x, %y, %a, %n) first=0 second=1 : !unrolled.bool
%any = unrolled.global(%n, %x, %y) constraint="nvalue" layout=[["count", "scalar", 1], ["items", "vector", 2]] : !unrolled.bool
unrolled.require(%t) origin=[["i", "p"], [3, matrix<bool, [1, 2]>]]
unrolled.hint(%e) values=int<3 to 4>
unrolled.find(%x) label="M" shape=[[int<1>, int<-7>], int<-1 to 9>]
unrolled.objective(%s, %x) maximise=true
unrolled.structure(%x, %y) kind="permutation" layout=[["variables", "vector", 2]]
unrolled.search(%x) heuristic="sdf" distinct=true

// CHECK:      %x = unrolled.var label="M[1,-7]" : !unrolled.int<-1 to 3, 7>
// CHECK-NEXT: %y = unrolled.var label="y" : !unrolled.int<1 to 2>
// CHECK-NEXT: %b = unrolled.var : !unrolled.bool
// CHECK-NEXT: %k = unrolled.const : !unrolled.int<4>
// CHECK-NEXT: %not = unrolled.not(%b) : !unrolled.bool
// CHECK-NEXT: %in = unrolled.in(%x) values=int<0, 7> : !unrolled.bool
// CHECK-NEXT: %and = unrolled.and(%not, %in) : !unrolled.bool
// CHECK-NEXT: %or = unrolled.or(%and, %b) : !unrolled.bool
// CHECK-NEXT: %iff = unrolled.iff(%or, %in) : !unrolled.bool
// CHECK-NEXT: %mark = unrolled.make_table(%iff) : !unrolled.bool
// CHECK-NEXT: %le = unrolled.compare(%x, %y) coeffs=[1, -2] relation="le" bound=-3 : !unrolled.bool
// CHECK-NEXT: %s = unrolled.sum(%x, %b) coeffs=[2, -1] constant=1 : !unrolled.int<-2 to 15>
// CHECK-NEXT: %p = unrolled.product(%x, %y) : !unrolled.int<-2 to 14>
// CHECK-NEXT: %q = unrolled.div(%x, %y) : !unrolled.int<-1 to 7>
// CHECK-NEXT: %r = unrolled.mod(%x, %y) : !unrolled.int<0 to 1>
// CHECK-NEXT: %w = unrolled.pow(%x, %y) : !unrolled.int<-1 to 49>
// CHECK-NEXT: %a = unrolled.abs(%x) : !unrolled.int<0 to 7>
// CHECK-NEXT: %lo = unrolled.min(%x, %y) : !unrolled.int<-1 to 2>
// CHECK-NEXT: %hi = unrolled.max(%x, %y) : !unrolled.int<1 to 7>
// CHECK-NEXT: %e = unrolled.element(%b, %s, %k) first=0 : !unrolled.int<-2 to 15>
// CHECK-NEXT: %l = unrolled.lookup(%y) first=1 entries=[5, 36893488147419103232] : !unrolled.int<5, 36893488147419103232>
// CHECK-NEXT: %n = unrolled.count(%x, %y) target=2 : !unrolled.int<0 to 2>
// CHECK-NEXT: %d = unrolled.alldiff(%x, %y, %s) : !unrolled.bool
// CHECK-NEXT: %f = unrolled.alldiff_except(%x, %y) exempt=1 : !unrolled.bool
// CHECK-NEXT: %g = unrolled.gcc(%x, %y, %n) targets=[1] : !unrolled.bool
// CHECK-NEXT: %t = unrolled.table(%e, %b) rows={{..}}4, 1], [3, 0]] : !unrolled.bool
// CHECK-NEXT: %lex = unrolled.lex(%x, %y, %y, %k) strict=true : !unrolled.bool
// CHECK-NEXT: %c = unrolled.cumulative(%x, %y, %b, %k) : !unrolled.bool
// CHECK-NEXT: %tour = unrolled.circuit(%x, %y) first=1 : !unrolled.bool
// CHECK-NEXT: %inv = unrolled.inverse(%x, %y, %a, %n) first=0 second=1 : !unrolled.bool
// CHECK-NEXT: %any = unrolled.global(%n, %x, %y) constraint="nvalue" layout={{..}}"count", "scalar", 1], ["items", "vector", 2]] : !unrolled.bool
// CHECK-NEXT: unrolled.require(%t) origin={{..}}"i", "p"], [3, matrix<bool, [1, 2]>]]
// CHECK-NEXT: unrolled.hint(%e) values=int<3 to 4>
// CHECK-NEXT: unrolled.find(%x) label="M" shape={{..}}int<1>, int<-7>], int<-1 to 9>]
// CHECK-NEXT: unrolled.objective(%s, %x) maximise=true
// CHECK-NEXT: unrolled.structure(%x, %y) kind="permutation" layout={{..}}"variables", "vector", 2]]
// CHECK-NEXT: unrolled.search(%x) heuristic="sdf" distinct=true
