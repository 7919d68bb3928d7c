builtin.module attributes {eprime.legend = #eprime.legend<[[["WHO", "Bo", "Zo\C3\AB M"]], [["WHO", "WHO"], ["share", 2, "WHO"], ["who", "WHO"]], [2], [[5, 27, 5, 67, [["w", "WHO"]]]]]>, eprime.ir_version = 3 : i64} {
  %0 = eprime.domain values=int<1 to 2> : !eprime.t<domain int>
  %WHO = eprime.letting(%0) label="WHO" : !eprime.t<domain int>
  %1 = eprime.constant literal=1 : !eprime.t<int>
  %2 = eprime.constant literal=25 : !eprime.t<int>
  %3 = eprime.apply(%2) function=single : !eprime.t<domain int>
  %4 = eprime.constant literal=5 : !eprime.t<int>
  %5 = eprime.constant literal=50 : !eprime.t<int>
  %6 = eprime.apply(%5) function=single : !eprime.t<domain int>
  %7 = eprime.constant literal=75 : !eprime.t<int>
  %8 = eprime.apply(%7) function=single : !eprime.t<domain int>
  %9 = eprime.apply(%3, %6, %8) function=union : !eprime.t<domain int>
  %10 = eprime.apply(%WHO, %9) function=matrix_domain : !eprime.t<domain matrix 1 int>
  %share = eprime.find(%10) label="share" : !eprime.t<matrix 1 int>
  %who = eprime.find(%WHO) label="who" : !eprime.t<int>
  %11 = eprime.index(%share, %who) : !eprime.t<int>
  eprime.objective(%11) maximise=true
  %12 = eprime.apply(%share) function=sum : !eprime.t<int>
  %13 = eprime.constant literal=1 : !eprime.t<int>
  %14 = eprime.constant literal=100 : !eprime.t<int>
  %15 = eprime.apply(%12, %14) function=eq attributes {places = #eprime.int<2>} : !eprime.t<bool>
  eprime.require(%15)
  %16 = eprime.comprehension {
    %w = eprime.generator(%WHO) label="w" : !eprime.t<int>
    %17 = eprime.apply(%w, %1) function=ne : !eprime.t<bool>
    eprime.condition(%17)
    %18 = eprime.index(%share, %w) : !eprime.t<int>
    %19 = eprime.constant literal=5 : !eprime.t<int>
    %20 = eprime.constant literal=50 : !eprime.t<int>
    %21 = eprime.apply(%18, %20) function=gt attributes {places = #eprime.int<2>} : !eprime.t<bool>
    eprime.yield(%21)
  } : !eprime.t<matrix 1 bool>
  %22 = eprime.apply(%16) function=forall : !eprime.t<bool>
  eprime.require(%22)
}
