// RUN: not eprime-opt %s -p flat-linearise 2>&1 | filecheck %s
%x = flat.var label="x" : !unrolled.int<1 to 3>
%y = flat.var label="y" : !unrolled.int<1 to 3>
%b = flat.var label="b" : !unrolled.bool
flat.alldiff(%x, %y, %b) mode="iff"
// CHECK: flat-linearise has no rule for reified flat.alldiff
// CHECK: run unrolled-decompose first
