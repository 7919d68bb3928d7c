builtin.module attributes {eprime.legend = #eprime.legend<[[["WHO", "Bo", "Zo\C3\AB M"]], [["WHO", "WHO"], ["share", 2, "WHO"], ["who", "WHO"]], [2], [[5, 27, 5, 67, [["w", "WHO"]]]]]>, eprime.ir_version = 3 : i64} {
  %share.1 = flat.var label="share[1]" : !unrolled.int<25, 50, 75>
  %share.2 = flat.var label="share[2]" : !unrolled.int<25, 50, 75>
  %who = flat.var label="who" : !unrolled.int<1 to 2>
  flat.find(%share.1, %share.2) label="share" shape=[[int<1 to 2>], int<25, 50, 75>]
  flat.find(%who) label="who" shape=[[], int<1 to 2>]
  %0 = flat.var : !unrolled.int<25, 50, 75>
  flat.element(%who, %share.1, %share.2, %0) first=1
  flat.objective(%0) coeffs=[1] constant=0 maximise=true
  flat.linear(%share.1, %share.2) coeffs=[1, 1] relation="eq" bound=100
  %1 = flat.in(%share.2) values=int<75> : !unrolled.bool
  flat.or(%1)
}
