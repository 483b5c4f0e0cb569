;;; Integers of any size, ratios of them, and floats.
;;;
;;; Each call of `+` has the cases for small integers and for floats in line, and the analysis drops those that cannot
;;; happen there. What is left for a shared procedure is exact, so its result never makes an integer look like a float.

(define-inline (%fixnum? x) (core-switch x "is int" #t #f))
(define-inline (%flonum? x) (core-switch x "is float" #t #f))
(define-inline (%bignum? x) (and (not (%fixnum? x)) (exact-integer? x)))
(define-record-type ratio (%make-ratio top bottom) %ratio? (top %top) (bottom %bottom))

;; These take small integers only.
(define-inline (%+ a b) (core "int_add(~, ~)" a b))
(define-inline (%- a b) (core "int_sub(~, ~)" a b))
(define-inline (%< a b) (core "int_less(~, ~)" a b))
(define-inline (%<= a b) (core "int_less_or_equal(~, ~)" a b))

(define-inline (exact-integer? x) (core "is_integer(~)" x))
(define (number? x) (or (%flonum? x) (exact-integer? x) (%ratio? x)))
(define (complex? x) (number? x))
(define (real? x) (number? x))
(define (rational? x) (and (number? x) (finite? x)))
(define (integer? x) (if (%flonum? x) (and (finite? x) (= x (floor x))) (exact-integer? x)))
(define-inline (exact? x) (not (%flonum? x)))
(define-inline (inexact? x) (%flonum? x))
(define (finite? x) (or (exact? x) (< (abs x) +inf.0)))
(define (infinite? x) (and (%flonum? x) (= (abs x) +inf.0)))
(define (nan? x) (not (= x x)))
(define (real-part x) x)
(define (imag-part x) 0)

(define (%number-eqv? a b)
  (cond ((%flonum? b) (and (%flonum? a) (core "i64_equal(f64_bits_i64(~), f64_bits_i64(~))" (inexact a) (inexact b))))
        ((or (exact-integer? a) (%ratio? a)) (eq? (%compare a b) 0))
        (else #f)))

;;; Exact numbers

(define-inline (%integer+ a b) (core "integer_add(~, ~)" a b))
(define-inline (%integer- a b) (core "integer_sub(~, ~)" a b))
(define (%integer* a b) (core "integer_mul(~, ~)" a b))
(define (%quotient a b) (core "integer_quot(~, ~)" a b))
(define (%remainder a b) (core "integer_rem(~, ~)" a b))
(define (%modulo a b) (core "integer_mod(~, ~)" a b))
(define (%gcd a b) (if (eq? b 0) (abs a) (if (%fixnum? b) (%gcd b (%remainder a b)) (core "integer_gcd(~, ~)" a b))))
(define (%shift n count) (core "integer_shift(~, ~)" n count))
(define (%sign n) (core "integer_compare(~, 0)" n))

(define (%numerator x) (if (%ratio? x) (%top x) x))
(define (%denominator x) (if (%ratio? x) (%bottom x) 1))
(define (%cross a b) (%integer* (%numerator a) (%denominator b)))

(define (%reduce top bottom)
  (let* ((divisor (%integer* (%sign bottom) (core "integer_gcd(~, ~)" top bottom)))
         (top (%quotient top divisor))
         (bottom (%quotient bottom divisor)))
    (if (eq? bottom 1) top (%make-ratio top bottom))))

(define-syntax %define-exact
  (syntax-rules ()
    ((_ (name a b) on-integers top)
     (define (name a b)
       (if (or (%ratio? a) (%ratio? b))
           (%reduce top (%integer* (%denominator a) (%denominator b)))
           (on-integers a b))))))

(%define-exact (%exact+ a b) %integer+ (%integer+ (%cross a b) (%cross b a)))
(%define-exact (%exact- a b) %integer- (%integer- (%cross a b) (%cross b a)))
(%define-exact (%exact* a b) %integer* (%integer* (%numerator a) (%numerator b)))
(define (%exact/ a b) (%reduce (%cross a b) (%cross b a)))
(define (%compare a b) (core "integer_compare(~, ~)" (%cross a b) (%cross b a)))

;;; Between exact numbers and floats

(define-inline (inexact x)
  (cond ((%flonum? x) (core "expect_float(~)" x))
        ((%fixnum? x) (core "f64_from_int(~)" x))
        (else (%rarely (%exact->float x)))))

;; The quotient has digits to spare, and a last one that tells whether anything was left over.
(define (%exact->float x)
  (let* ((digits (%+ 60 (core "string_length(integer_digits(~, 10))" (%denominator x))))
         (scaled (%integer* (%numerator x) (%power 10 digits)))
         (size (core "parse_float(concat(concat(integer_digits(~, 10), ~), show(~)))"
                     (%quotient scaled (%denominator x))
                     (if (eq? (%remainder scaled (%denominator x)) 0) (core "\"0e-\"") (core "\"1e-\""))
                     (%+ digits 1))))
    (if (eq? (%sign scaled) -1) (core "f64_neg(~)" size) size)))

(define-inline (exact x) (if (%flonum? x) (%float->exact (inexact x)) x))

(define (%float->exact x)
  (if (and (< (abs x) 1e18) (= x (floor x)))
      (core "float_to_int(~)" x)
      (let* ((bits (core "i64_signed_to_int(f64_bits_i64(f64_abs(~)))" x))
             (exponent (core "bit_and(bit_shift_right(~, 52), 2047)" bits))
             (fraction (core "bit_and(~, 4503599627370495)" bits))
             (top (if (eq? exponent 0) (%+ fraction fraction) (%+ fraction 4503599627370496))))
        (if (eq? exponent 2047)
            (core-fail "expected a finite number")
            (%reduce (%shift (if (< x 0.0) (%- 0 top) top) exponent) (%shift 1 1075))))))

(define-inline (exact->inexact x) (inexact x))
(define-inline (inexact->exact x) (exact x))
(define (numerator x) (if (%flonum? x) (inexact (%numerator (exact x))) (%numerator x)))
(define (denominator x) (if (%flonum? x) (inexact (%denominator (exact x))) (%denominator x)))

;;; Arithmetic

(define-syntax %by-kinds
  (syntax-rules ()
    ((_ (a b) is-small small float other)
     (cond ((and (%fixnum? a) (%fixnum? b) is-small) small)
           ((or (%flonum? a) (%flonum? b)) (let ((a (inexact a)) (b (inexact b))) float))
           (else (%rarely other))))))

(define-syntax %define-fold
  (syntax-rules ()
    ((_ (name a b) of-two clause ...)
     (define-inline name
       (case-lambda clause ...
                    ((a b) of-two)
                    ((x y z) (name (name x y) z))
                    ((w x y z) (name (name w x y) z))
                    ((x . rest) (%fold (lambda (x y) (name x y)) x rest)))))))

(define-syntax %define-arithmetic
  (syntax-rules ()
    ((_ name fits small float exact clause ...)
     (%define-fold (name a b)
       (%by-kinds (a b) (core fits a b) (core small a b) (core float a b) (exact a b))
       clause ...))))

(%define-arithmetic + "int_add_fits(~, ~)" "int_add(~, ~)" "f64_add(~, ~)" %exact+ (() 0))
(%define-arithmetic * "int_mul_fits(~, ~)" "int_mul(~, ~)" "f64_mul(~, ~)" %exact* (() 1))
(%define-arithmetic - "int_sub_fits(~, ~)" "int_sub(~, ~)" "f64_sub(~, ~)" %exact-
                    ((x) (if (%flonum? x) (core "f64_neg(~)" x) (%negate x))))

(define-inline (%negate x) (if (and (%fixnum? x) (core "int_sub_fits(0, ~)" x)) (%- 0 x) (%rarely (%exact- 0 x))))

(%define-fold (/ a b)
  (if (or (%flonum? a) (%flonum? b)) (core "f64_div(~, ~)" (inexact a) (inexact b)) (%exact/ a b))
  ((x) (/ 1 x)))

(define-inline (quotient a b)
  (%by-kinds (a b) (not (eq? b -1)) (core "quot(~, ~)" a b) (truncate (/ a b)) (%quotient a b)))
(define-inline (remainder a b)
  (%by-kinds (a b) #t (core "rem(~, ~)" a b) (%on-floats %remainder a b) (%remainder a b)))
(define-inline (modulo a b)
  (%by-kinds (a b) #t (core "modulo(~, ~)" a b) (%on-floats %modulo a b) (%modulo a b)))
(define (%on-floats operation a b) (inexact (operation (exact a) (exact b))))

(define-inline (truncate-quotient a b) (quotient a b))
(define-inline (truncate-remainder a b) (remainder a b))
(define-inline (floor-remainder a b) (modulo a b))
(define (floor-quotient a b) (quotient (- a (modulo a b)) b))
(define (truncate/ a b) (values (quotient a b) (remainder a b)))
(define (floor/ a b) (values (floor-quotient a b) (modulo a b)))

(%define-fold (gcd a b) (if (or (%flonum? a) (%flonum? b)) (%on-floats %gcd a b) (%gcd a b)) (() 0) ((x) (abs x)))
(%define-fold (lcm a b) (if (zero? a) a (abs (* a (quotient b (gcd a b))))) (() 1) ((x) (abs x)))

(%define-relations (a b)
  (= (%by-kinds (a b) #t (eq? a b) (core "f64_equal(~, ~)" a b) (eq? (%compare a b) 0)))
  (< (%by-kinds (a b) #t (%< a b) (core "f64_less(~, ~)" a b) (%< (%compare a b) 0)))
  (<= (%by-kinds (a b) #t (%<= a b) (core "f64_less_or_equal(~, ~)" a b) (%<= (%compare a b) 0)))
  (> (< b a))
  (>= (<= b a)))

(define-inline (zero? x) (= x 0))
(define-inline (positive? x) (< 0 x))
(define-inline (negative? x) (< x 0))
(define-inline (even? n) (if (%fixnum? n) (eq? (core "bit_and(~, 1)" n) 0) (%rarely (%even? n))))
(define-inline (odd? n) (not (even? n)))
(define (%even? n) (eq? (%remainder (exact n) 2) 0))
(define-inline (abs x) (cond ((%flonum? x) (core "f64_abs(~)" x)) ((< x 0) (%negate x)) (else x)))
(define-inline (magnitude x) (abs x))
(define-inline (square x) (* x x))

(define-inline (%choose a b takes-a?)
  (let ((chosen (if takes-a? a b))) (if (or (%flonum? a) (%flonum? b)) (inexact chosen) chosen)))

(%define-fold (max a b) (%choose a b (> a b)))
(%define-fold (min a b) (%choose a b (< a b)))

;;; Rounding, powers and the functions of floats

(define-syntax %define-rounding
  (syntax-rules ()
    ((_ (name x) float ratio)
     (define-inline (name x) (cond ((%flonum? x) float) ((%ratio? x) (%rarely ratio)) (else x))))))

(%define-rounding (floor x) (core "floor(~)" x) (%floor x))
(%define-rounding (ceiling x) (core "ceil(~)" x) (%integer+ (%floor x) 1))
(%define-rounding (truncate x) (if (< x 0.0) (core "ceil(~)" x) (core "floor(~)" x)) (%quotient (%top x) (%bottom x)))
(%define-rounding (round x) (%round-float (inexact x)) (%round-ratio x))

(define (%floor x) (core "integer_div(~, ~)" (%top x) (%bottom x)))

;; Halves go to the even neighbour.
(define (%round-float x)
  (let ((away (core "round(~)" x))) (if (= (abs (- away x)) 0.5) (* 2.0 (core "round(~)" (* x 0.5))) away)))

(define (%round-ratio x)
  (let* ((below (%floor x)) (order (%compare (%exact* 2 (%exact- x below)) 1)))
    (if (or (eq? order -1) (and (eq? order 0) (even? below))) below (%integer+ below 1))))

(define (%power base count)
  (if (eq? count 0)
      1
      (let* ((root (%power base (core "quot(~, 2)" count))) (even (%exact* root root)))
        (if (even? count) even (%exact* even base)))))

(define-inline (expt base power)
  (cond ((or (%flonum? base) (not (%fixnum? power))) (core "pow(~, ~)" (inexact base) (inexact power)))
        ((%< power 0) (%exact/ 1 (%power base (%- 0 power))))
        (else (%power base power))))

;; Newton's method, from the root of the upper half of the digits.
(define (%integer-sqrt n)
  (let improve ((guess (if (%fixnum? n)
                           (%+ (core "float_to_int(f64_sqrt(~))" (inexact n)) 1)
                           (let ((bits (%- (core "string_length(integer_digits(~, 16))" n) 1)))
                             (%shift (%integer+ (%integer-sqrt (%shift n (%- 0 (%+ bits bits)))) 1) bits)))))
    (if (eq? (%compare (%integer* guess guess) n) 1)
        (improve (%shift (%integer+ guess (%quotient n guess)) -1))
        guess)))

(define (exact-integer-sqrt n)
  (when (negative? n) (core-fail "expected a number that is not negative"))
  (let ((root (%integer-sqrt n))) (values root (- n (* root root)))))

(define-inline (sqrt x) (if (%flonum? x) (core "f64_sqrt(~)" x) (%exact-sqrt x)))

(define (%exact-sqrt x)
  (let ((root (and (not (negative? x)) (%exact/ (%integer-sqrt (%numerator x)) (%integer-sqrt (%denominator x))))))
    (if (and root (= (* root root) x)) root (core "f64_sqrt(~)" (inexact x)))))

(define-syntax %define-functions
  (syntax-rules () ((_ (name text) ...) (begin (define-inline (name x) (core text (inexact x))) ...))))

(%define-functions (exp "exp(~)") (sin "sin(~)") (cos "cos(~)") (tan "tan(~)") (asin "asin(~)") (acos "acos(~)"))
(define-inline log (case-lambda ((x) (core "log(~)" (inexact x))) ((x base) (/ (log x) (log base)))))
(define-inline atan
  (case-lambda ((x) (core "atan(~)" (inexact x))) ((y x) (core "atan2(~, ~)" (inexact y) (inexact x)))))

;; The value of a constant that is too large for Core, given as a string of Core.
(define (%parse-integer text)
  (let ((is-negative (eq? (core "string_get(~, 0)" text) 45)))
    (do ((i (if is-negative 1 0) (%+ i 1))
         (n 0 (%integer+ (%integer* n 10) (%- (core "string_get(~, ~)" text i) 48))))
        ((eq? i (core "string_length(~)" text)) (if is-negative (%integer- 0 n) n)))))
