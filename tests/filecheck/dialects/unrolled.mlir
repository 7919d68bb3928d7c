// RUN: eprime-opt %s | eprime-opt | filecheck %s
%x = unrolled.var label="M[1,-7]" : !unrolled.int<-1 to 3, 7>
%b = unrolled.var : !unrolled.bool
%k = unrolled.const : !unrolled.int<4>
%s = unrolled.sum(%x, %b) coeffs=[2, -1] constant=1 : !unrolled.int<-2 to 15>
%e = unrolled.element(%b, %s, %k) first=0 : !unrolled.int<-2 to 15>
%t = unrolled.table(%e, %b) rows=[[4, 1], [3, 0]] : !unrolled.bool
unrolled.require(%t) origin=[["i", "p"], [3, matrix<bool, [1, 2]>]]
unrolled.hint(%e) values=int<3 to 4>
unrolled.find(%x) label="M" shape=[[int<1>, int<-7>], int<-1 to 9>]
unrolled.objective(%s, %x) maximise=true
unrolled.search(%x) heuristic="sdf" distinct=true

// CHECK:      %x = unrolled.var label="M[1,-7]" : !unrolled.int<-1 to 3, 7>
// CHECK-NEXT: %b = unrolled.var : !unrolled.bool
// CHECK-NEXT: %k = unrolled.const : !unrolled.int<4>
// CHECK-NEXT: %s = unrolled.sum(%x, %b) coeffs=[2, -1] constant=1 : !unrolled.int<-2 to 15>
// CHECK-NEXT: %e = unrolled.element(%b, %s, %k) first=0 : !unrolled.int<-2 to 15>
// CHECK-NEXT: %t = unrolled.table(%e, %b) rows={{..}}4, 1], [3, 0]] : !unrolled.bool
// CHECK-NEXT: unrolled.require(%t) origin={{..}}"i", "p"], [3, matrix<bool, [1, 2]>]]
// CHECK-NEXT: unrolled.hint(%e) values=int<3 to 4>
// CHECK-NEXT: unrolled.find(%x) label="M" shape={{..}}int<1>, int<-7>], int<-1 to 9>]
// CHECK-NEXT: unrolled.objective(%s, %x) maximise=true
// CHECK-NEXT: unrolled.search(%x) heuristic="sdf" distinct=true
