// RUN: eprime-translate %s -smt | filecheck %s --check-prefix BV
// RUN: eprime-translate %s -smt -smt-nia | filecheck %s --check-prefix NIA
%x = unrolled.var label="M[1,-7]" : !unrolled.int<-4 to 2>
%y = unrolled.var label="assert" : !unrolled.int<0 to 7>
%p = unrolled.product(%x, %y) : !unrolled.int<-28 to 14>
%c = unrolled.compare(%y, %p) coeffs=[-1, 1] relation="le" bound=0 : !unrolled.bool
unrolled.require(%c)
%d = unrolled.compare(%x, %p) coeffs=[1, -1] relation="ne" bound=0 : !unrolled.bool
unrolled.require(%d)
unrolled.find(%x) label="M" shape=[[int<1>, int<-7>], int<-4 to 2>]
unrolled.find(%y) label="assert" shape=[[], int<0 to 7>]

// Each term has its own width, and the product is written once.
// BV:      (set-logic QF_BV)
// BV-NEXT: (declare-fun v_M_00001_n00007 () (_ BitVec 3))
// BV-NEXT: (assert (bvsle v_M_00001_n00007 (_ bv2 3)))
// BV-NEXT: (declare-fun v_assert () (_ BitVec 3))
// BV-NEXT: (define-fun t0 () (_ BitVec 6) (bvmul ((_ sign_extend 3) v_M_00001_n00007) ((_ zero_extend 3) v_assert)))
// BV-NEXT: (assert (bvsle t0 ((_ zero_extend 3) v_assert)))
// BV-NEXT: (assert (not (= ((_ sign_extend 3) v_M_00001_n00007) t0)))
// BV-NEXT: (check-sat)
// BV-NEXT: (get-value (v_M_00001_n00007 v_assert))

// NIA:      (set-logic QF_NIA)
// NIA-NEXT: (declare-fun v_M_00001_n00007 () Int)
// NIA-NEXT: (assert (and (<= (- 4) v_M_00001_n00007) (<= v_M_00001_n00007 2)))
// NIA:      (define-fun t0 () Int (* v_M_00001_n00007 v_assert))
// NIA-NEXT: (assert (<= t0 v_assert))
