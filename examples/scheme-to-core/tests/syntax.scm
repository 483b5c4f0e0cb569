(import (scheme base) (scheme write))
(define (show . items) (for-each (lambda (x) (write x) (display " ")) items) (newline))

;; Binding forms
(show (let loop ((i 0) (done '())) (if (= i 3) done (loop (+ i 1) (cons i done))))
      (let* ((x 1) (x (+ x 1))) x)
      (letrec ((even? (lambda (n) (or (= n 0) (odd? (- n 1))))) (odd? (lambda (n) (and (> n 0) (even? (- n 1))))))
        (even? 1001))
      (do ((v (make-vector 3)) (i 0 (+ i 1))) ((= i 3) v) (vector-set! v i (* i i)))
      (let - ((n (- 1))) n))

;; A procedure may name a value that comes after it, even one that is made with it.
(define (peek) later)
(define later (list 1 (lambda () (car (peek)))))
(define (ring) (define self (cons 1 (lambda () self))) (eq? self ((cdr self))))
(show ((cadr later)) (ring))

;; Assignment
(define (counter) (let ((n 0)) (lambda () (set! n (+ n 1)) n)))
(define first (counter))
(define (greet) 'hello)
(define (call-greet) (greet))
(set! greet (lambda () 'changed))
(first)
(show (first) ((counter)) (call-greet))

;; Conditionals
(define (kind x) (case x ((1 2.5 #\a) 'listed) ((a b) 'symbol) ((()) 'empty) (else 'other)))
(show (map kind '(1 2.5 #\a b () "a" 2))
      (cond ((assv 2 '((1 . one) (2 . two))) => cdr) (else 'none))
      (cond (#f 1) ((memq 'c '(a c d))))
      (and) (and 1 2) (or) (or #f 3) (when 1 2 3) (unless #f 4))

;; Any number of arguments
(define (rest . all) all)
(define (six a b c d e f . more) (list f e a more))
(define area (case-lambda ((r) (* 3 r r)) ((w h) (* w h)) ((a b . more) more)))
(define (many a b c d e f g h i j k l m n o p q r) (list a p r))
(show (rest) (rest 1 2) (map (lambda (f) (f 1 2 3 4 5 6 7)) (list rest six area + list vector))
      (apply six 1 2 '(3 4 5 6)) (map area '(1 2)) (map area '(1 2) '(3 4))
      (many 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18) (apply many (vector->list (make-vector 18 7))))
(show (call-with-values (lambda () (values 1 2 3)) list) (call-with-values values list)
      (let-values (((a b) (values 1 2)) ((c . d) (values 3 4 5))) (list a b c d))
      (let ((a 1) (b 2)) (let-values (((a b) (values b a)) ((x) a)) (list a b x))))
(define-values (q r) (values 7 8))

;; Quasiquotation
(show `(1 ,q ,@(list r r) . tail) `#(a ,(+ 1 2)) `(,@'() . ,q) (equal? `(a `(b ,(c ,q))) '(a `(b ,(c 7)))))

;; Macros are hygienic in both directions.
(define-syntax swap! (syntax-rules () ((_ a b) (let ((value a)) (set! a b) (set! b value)))))
(define-syntax my-or (syntax-rules () ((_) #f) ((_ e more ...) (let ((t e)) (if t t (my-or more ...))))))
(define-syntax flatten (syntax-rules () ((_ (item ...) ...) '(item ... ...))))
(define-syntax for (syntax-rules (in) ((_ x in items body) (map (lambda (x) body) items))))
(define-syntax define-lister
  (syntax-rules () ((_ name) (define-syntax name (syntax-rules () ((_ x (... ...)) (list x (... ...))))))))
(define-lister listed)
(show (let ((value 1) (other 2)) (swap! value other) (list value other))
      (let ((t 5) (if list)) (my-or #f t))
      (flatten (1 2) () (3)) (for x in '(1 2) (* x x)) (listed 1 2)
      (let ((else #f)) (cond (else 1) (#t 2)))
      (let ((x 'outer)) (let-syntax ((get (syntax-rules () ((_) x)))) (let ((x 'inner)) (get)))))

;; Records
(define-record-type point (make-point x y) point? (x point-x set-point-x!) (y point-y))
(define p (make-point 1.5 2.5))
(set-point-x! p 4.5)
(show (point-x p) (point-y p) (map point? (list p 1 (cons 1 2))) (eq? p p) (eqv? p (make-point 4.5 2.5)))
#| a comment #| in a comment |# |#
(show #;skipped 'kept)
