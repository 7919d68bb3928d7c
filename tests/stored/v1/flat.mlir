builtin.module attributes {eprime.ir_version = 1 : i64} {
  %0 = flat.var label="x[0]" : !unrolled.int<-2 to 3, 7>
  %1 = flat.var label="x[1]" : !unrolled.int<-2 to 3, 7>
  %2 = flat.var label="x[2]" : !unrolled.int<-2 to 3, 7>
  %3 = flat.var label="i" : !unrolled.int<0 to 3>
  %4 = flat.var label="b" : !unrolled.bool
  flat.find(%0, %1, %2) label="x" shape=[[int<0 to 2>], int<-2 to 3, 7>]
  flat.find(%3) label="i" shape=[[], int<0 to 3>]
  flat.find(%4) label="b" shape=[[], bool]
  flat.objective(%0, %1, %2, %3) coeffs=[1, 1, 1, 1] constant=0 maximise=true
  flat.alldiff(%0, %1, %2)
  %5 = flat.in(%1) values=int<-2 to 3> : !unrolled.bool
  flat.or(%4, %5)
  %6 = flat.in(%1) values=int<-1, 1, 3, 7> : !unrolled.bool
  flat.linear(%0, %1, %6) coeffs=[1, -1] relation="le" bound=-1 mode="implies"
  %7 = flat.in(%2) values=int<-1, 1, 3, 7> : !unrolled.bool
  flat.linear(%1, %2, %7) coeffs=[1, -1] relation="le" bound=-1 mode="implies"
  %8 = flat.var : !unrolled.int<-14, -7 to -6, -4 to 4, 6 to 7, 9, 14, 21, 49>
  flat.mul(%0, %1, %8)
  %9 = flat.in(%8) values=int<-6> : !unrolled.bool
  %10 = flat.var : !unrolled.int<-14, -7 to -6, -4 to 4, 6 to 7, 9, 14, 21, 49>
  flat.mul(%0, %2, %10)
  %11 = flat.in(%10) values=int<-6> : !unrolled.bool
  flat.or(%9, %11)
  %12 = flat.in(%3) values=int<0 to 2> : !unrolled.bool
  %13 = flat.var : !unrolled.bool
  %14 = flat.const : !unrolled.int<1>
  %15 = flat.var : !unrolled.int<1 to 3, 7>
  flat.max(%0, %14, %15)
  %16 = flat.var : !unrolled.int<-2 to 3, 7>
  flat.element(%3, %0, %1, %2, %2, %16) first=0
  %17 = flat.const : !unrolled.int<2>
  %18 = flat.var : !unrolled.int<-1 to 1, 3>
  flat.div(%16, %17, %18)
  %19 = flat.var : !unrolled.int<0 to 1, 3>
  flat.abs(%18, %19)
  flat.linear(%15, %19, %13) coeffs=[1, -1] relation="le" bound=-1 mode="iff"
  flat.and(%12, %13, %4) mode="iff"
  flat.lex(%0, %3, %1, %17) strict=true
  %20 = flat.var : !unrolled.int<0 to 1>
  flat.count(%0, %1, %2, %20) target=3
  flat.table(%0, %2, %3) rows=[[-2, 7, 2], [-2, 3, 0], [-1, 7, 1], [3, -2, 2], [-2, 7, 1]]
}
