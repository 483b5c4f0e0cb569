;;; What R7RS lacks and most Schemes have.

(define-inline (add1 x) (+ x 1))
(define-inline (sub1 x) (- x 1))
(define-inline (1+ x) (+ x 1))
(define-inline (1- x) (- x 1))
(define-inline (void) (begin))

(%define-fold (bitwise-and a b) (core "integer_and(~, ~)" a b) (() -1))
(%define-fold (bitwise-ior a b) (core "integer_or(~, ~)" a b) (() 0))
(%define-fold (bitwise-xor a b) (core "integer_xor(~, ~)" a b) (() 0))
(define-inline (bitwise-not n) (- -1 n))
(define-inline (arithmetic-shift n count) (core "integer_shift(~, ~)" n count))

(define (last-pair items) (if (pair? (cdr items)) (last-pair (cdr items)) items))
(define (cons* . items) (%spread items))
(define (fold-left combine start items) (%fold combine start items))
(define (fold-right combine end items) (%fold (lambda (done item) (combine item done)) end (reverse items)))

(define (filter keep? items)
  (cond ((null? items) '())
        ((keep? (car items)) (cons (car items) (filter keep? (cdr items))))
        (else (filter keep? (cdr items)))))

(define iota
  (case-lambda ((count) (iota count 0 1))
               ((count start) (iota count start 1))
               ((count start step)
                (do ((i (%- count 1) (%- i 1)) (items '() (cons (+ start (* i step)) items))) ((%< i 0) items)))))

(define (list-sort less? items)
  (define (merge a b)
    (cond ((null? a) b)
          ((null? b) a)
          ((less? (car b) (car a)) (cons (car b) (merge a (cdr b))))
          (else (cons (car a) (merge (cdr a) b)))))
  (let sort ((items items) (count (length items)))
    (let ((half (quotient count 2)))
      (case count
        ((0) '())
        ((1) (list (car items)))
        (else (merge (sort items half) (sort (list-tail items half) (%- count half))))))))

(define (with-output-to-string thunk)
  (let ((port (open-output-string))) (parameterize ((current-output-port port)) (thunk)) (get-output-string port)))
