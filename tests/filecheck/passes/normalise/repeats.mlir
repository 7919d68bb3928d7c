// RUN: eprime-opt %s -p unrolled-identical-cse --stats 2>&1 | filecheck %s
// No builder made this IR, so it has repeats.
%x = unrolled.var label="x" : !unrolled.int<1 to 3>
%y = unrolled.var label="y" : !unrolled.int<1 to 3>
%xy = unrolled.product(%x, %y) : !unrolled.int<1 to 9>
%yx = unrolled.product(%y, %x) : !unrolled.int<1 to 9>
%ones = unrolled.count(%xy, %y) target=1 : !unrolled.int<0 to 2>
%same = unrolled.count(%y, %yx) target=1 : !unrolled.int<0 to 2>
%twos = unrolled.count(%y, %yx) target=2 : !unrolled.int<0 to 2>
%over = unrolled.div(%x, %y) : !unrolled.int<0 to 3>
%under = unrolled.div(%y, %x) : !unrolled.int<0 to 3>
unrolled.objective(%ones, %same, %twos, %over, %under) maximise=true

// CHECK:      %xy = unrolled.product(%x, %y)
// CHECK-NEXT: %ones = unrolled.count(%xy, %y) target=1
// CHECK-NEXT: %twos = unrolled.count(%y, %xy) target=2
// CHECK-NEXT: %over =
// CHECK-NEXT: %under =
// CHECK-NEXT: unrolled.objective(%ones, %ones, %twos, %over, %under)
// CHECK:      ShareIdentical fired 2
