// RUN: eprime-opt %s -p flat-linearise | filecheck %s
%i = flat.var label="i" : !unrolled.int<1 to 3>
%p = flat.var label="p" : !unrolled.bool
%q = flat.var label="q" : !unrolled.bool
%r = flat.var label="r" : !unrolled.bool
%x = flat.var label="x" : !unrolled.int<0 to 99>
%y = flat.var label="y" : !unrolled.int<-5 to 20>
%s = flat.var label="s" : !unrolled.int<-1 to 1>

// An item that must be true needs no big-M.
%true = flat.const : !unrolled.int<1>
flat.element(%i, %p, %q, %r, %true) first=1
// What is only kept down needs no 0/1 variable.
%top = flat.var : !unrolled.int<0 to 99>
flat.max(%x, %y, %top)
%size = flat.var : !unrolled.int<0 to 20>
flat.abs(%y, %size)
%square = flat.var : !unrolled.int<0 to 1>
flat.mul(%s, %s, %square)
%share = flat.var : !unrolled.int<0 to 99>
flat.mul(%p, %x, %share)
// A minimum that is kept down must choose an item.
%least = flat.var : !unrolled.int<-5 to 20>
flat.min(%x, %y, %least)
flat.objective(%top, %size, %square, %share, %least) coeffs=[1, 1, 1, 1, 1] constant=0 maximise=false

// CHECK:      %p = flat.var label="p" : !unrolled.bool
// CHECK-NEXT: %q = flat.var label="q" : !unrolled.bool
// CHECK-NEXT: %r = flat.var label="r" : !unrolled.bool
// CHECK-NEXT: %x = flat.var label="x" : !unrolled.int<0 to 99>
// CHECK-NEXT: %y = flat.var label="y" : !unrolled.int<-5 to 20>
// CHECK-NEXT: %s = flat.var label="s" : !unrolled.int<-1 to 1>
// CHECK-NEXT: %0 = flat.var : !unrolled.bool
// CHECK-NEXT: %1 = flat.var : !unrolled.bool
// CHECK-NEXT: %2 = flat.var : !unrolled.bool
// CHECK-NEXT: flat.linear(%0, %1, %2) coeffs=[1, 1, 1] relation="eq" bound=1
// CHECK-NEXT: flat.linear(%p, %0) coeffs=[-1, 1] relation="le" bound=0
// CHECK-NEXT: flat.linear(%q, %1) coeffs=[-1, 1] relation="le" bound=0
// CHECK-NEXT: flat.linear(%r, %2) coeffs=[-1, 1] relation="le" bound=0
// CHECK-NEXT: %top = flat.var : !unrolled.int<0 to 99>
// CHECK-NEXT: flat.linear(%x, %top) coeffs=[1, -1] relation="le" bound=0
// CHECK-NEXT: flat.linear(%y, %top) coeffs=[1, -1] relation="le" bound=0
// CHECK-NEXT: %size = flat.var : !unrolled.int<0 to 20>
// CHECK-NEXT: flat.linear(%y, %size) coeffs=[1, -1] relation="le" bound=0
// CHECK-NEXT: flat.linear(%y, %size) coeffs=[-1, -1] relation="le" bound=0
// CHECK-NEXT: %square = flat.var : !unrolled.int<0 to 1>
// CHECK-NEXT: flat.linear(%s, %square) coeffs=[-1, -1] relation="le" bound=0
// CHECK-NEXT: flat.linear(%s, %square) coeffs=[1, -1] relation="le" bound=0
// CHECK-NEXT: %share = flat.var : !unrolled.int<0 to 99>
// CHECK-NEXT: flat.linear(%p, %x, %share) coeffs=[99, 1, -1] relation="le" bound=99
// CHECK-NEXT: %least = flat.var : !unrolled.int<-5 to 20>
// CHECK-NEXT: %3 = flat.var : !unrolled.bool
// CHECK-NEXT: flat.linear(%least, %3) coeffs=[-1, -5] relation="le" bound=0
// CHECK-NEXT: flat.linear(%least, %x, %3) coeffs=[-1, 1, -104] relation="le" bound=0
// CHECK-NEXT: flat.linear(%least, %y, %3) coeffs=[-1, 1, 25] relation="le" bound=25
// CHECK-NEXT: flat.objective(%top, %size, %square, %share, %least) coeffs=[1, 1, 1, 1, 1] constant=0 maximise=false
