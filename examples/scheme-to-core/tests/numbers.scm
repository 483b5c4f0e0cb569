(import (scheme base) (scheme inexact) (scheme write))
(define (show . items) (for-each (lambda (x) (write x) (display " ")) items) (newline))
(define (factorial n) (if (zero? n) 1 (* n (factorial (- n 1)))))

;; Each pair of kinds, on both sides of the border of small integers.
(define samples (list 7 -2 4611686018427387903 -4611686018427387904 (factorial 25) -3/4 2.5))
(for-each (lambda (a) (for-each (lambda (b) (show (+ a b) (- a b) (* a b) (/ a b) (< a b) (= a b) (eqv? a b))) samples))
          samples)

(define integers (list 17 -17 -1 -4611686018427387904 (- (factorial 22))))
(for-each (lambda (a) (show (map (lambda (b) (list (quotient a b) (remainder a b) (modulo a b) (gcd a b))) integers)))
          integers)

(show (+) (*) (- 5) (- 0.0) (/ 4) (+ 1 2 3 4 5) (< 1 2 3) (< 1 3 2) (max 1 2.0) (min 1 2 3) (abs -4611686018427387904))
(show (map (lambda (x) (list (floor x) (ceiling x) (truncate x) (round x))) '(2.5 -3.5 0.4 7/2 -5/2 3)))
(show (exact 2.0) (exact 0.125) (exact -1e20) (inexact 1/3) (inexact (factorial 25)) (exact (floor 1e15)))
(show (expt 2 100) (expt 2 -2) (expt 2.0 10) (expt 1/2 3) (sqrt 16) (sqrt 1/4) (sqrt 2) (sqrt (expt 10 40)) (lcm 4 6))
(show (call-with-values (lambda () (exact-integer-sqrt (factorial 40))) list) (atan 1 1) (exp 1.0) (modulo 7.0 -2))
(show (map integer? '(1 1.0 1.5 1/2 a)) (map even? (list 0 -3 (factorial 25))) (eqv? 0.0 -0.0) (equal? 2 2.0))
(show 1e21 1e10 1e9 0.001 1e-4 -1.5e-7 (/ 1.0 0.0) 123456789012345678901234567890 #xff (number->string 10 2))
(show (map string->number '("12" "-1/2" "1e3" ".5" "-" "1x" "#b101" "99999999999999999999" "+inf.0" "inf" "")))
