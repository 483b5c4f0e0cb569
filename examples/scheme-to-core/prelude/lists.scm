;;; Equality, pairs and lists.

(define-inline (not x) (if x #f #t))
(define-inline (boolean? x) (core-switch x "is bool" #t #f))
(define (boolean=? a . rest) (%chain eq? a rest))
(define-inline (eq? a b) (core "identical(~, ~)" a b))
(define-inline (%boxed-number? x) (or (%flonum? x) (%bignum? x) (%ratio? x)))
(define-inline (eqv? a b) (if (%boxed-number? b) (%number-eqv? a b) (eq? a b)))

(define (equal? a b)
  (cond ((eq? a b) #t)
        ((pair? a) (and (pair? b) (equal? (car a) (car b)) (equal? (cdr a) (cdr b))))
        ((string? a) (and (string? b) (string=? a b)))
        ((bytevector? a) (and (bytevector? b) (equal? (%bytes a) (%bytes b))))
        ((and (vector? a) (vector? b) (eq? (vector-length a) (vector-length b)))
         (let loop ((i 0))
           (or (eq? i (vector-length a)) (and (equal? (vector-ref a i) (vector-ref b i)) (loop (%+ i 1))))))
        (else (eqv? a b))))

;; Whether each item has the relation to the next.
(define (%chain related? first rest)
  (or (null? rest) (and (related? first (car rest)) (%chain related? (car rest) (cdr rest)))))

(define-syntax %define-relations
  (syntax-rules ()
    ((_ (a b) (name test) ...)
     (begin (define-inline name (case-lambda ((a b) test) ((first . rest) (%chain name first rest)))) ...))))

(define-record-type pair (cons head tail) pair? (head car set-car!) (tail cdr set-cdr!))
(define-inline (null? x) (core-switch x "Nil" #t #f))
(define-inline (list . items) items)

(define-syntax %define-paths
  (syntax-rules () ((_ (name outer inner) ...) (begin (define-inline (name x) (outer (inner x))) ...))))

(%define-paths
 (caar car car) (cadr car cdr) (cdar cdr car) (cddr cdr cdr)
 (caaar car caar) (caadr car cadr) (cadar car cdar) (caddr car cddr)
 (cdaar cdr caar) (cdadr cdr cadr) (cddar cdr cdar) (cdddr cdr cddr)
 (caaaar caar caar) (caaadr caar cadr) (caadar caar cdar) (caaddr caar cddr)
 (cadaar cadr caar) (cadadr cadr cadr) (caddar cadr cdar) (cadddr cadr cddr)
 (cdaaar cdar caar) (cdaadr cdar cadr) (cdadar cdar cdar) (cdaddr cdar cddr)
 (cddaar cddr caar) (cddadr cddr cadr) (cdddar cddr cdar) (cddddr cddr cddr))

(define (list? x)
  (let loop ((fast x) (slow x))
    (if (and (pair? fast) (pair? (cdr fast)))
        (and (not (eq? (cddr fast) (cdr slow))) (loop (cddr fast) (cdr slow)))
        (null? (if (pair? fast) (cdr fast) fast)))))

(define (%fold combine start items)
  (if (null? items) start (%fold combine (combine start (car items)) (cdr items))))

(define (length items) (do ((items items (cdr items)) (count 0 (%+ count 1))) ((null? items) count)))
(define (reverse items) (do ((items items (cdr items)) (done '() (cons (car items) done))) ((null? items) done)))
(define (list-tail items k) (if (eq? k 0) items (list-tail (cdr items) (%- k 1))))
(define (list-ref items k) (car (list-tail items k)))
(define (list-set! items k value) (set-car! (list-tail items k) value))
(define (list-copy items) (if (pair? items) (cons (car items) (list-copy (cdr items))) items))

(define make-list
  (case-lambda ((count) (make-list count 0))
               ((count fill) (do ((i 0 (%+ i 1)) (items '() (cons fill items))) ((%<= count i) items)))))

(define (%append a b) (if (null? a) b (cons (car a) (%append (cdr a) b))))
(define (%append-all lists) (if (null? (cdr lists)) (car lists) (%append (car lists) (%append-all (cdr lists)))))
(define-inline append (case-lambda (() '()) ((a b) (%append a b)) (lists (%append-all lists))))

(define-syntax %member
  (syntax-rules ()
    ((_ same? key start)
     (let loop ((items start)) (cond ((null? items) #f) ((same? (car items) key) items) (else (loop (cdr items))))))))

(define-syntax %assoc
  (syntax-rules ()
    ((_ same? key start)
     (let loop ((items start))
       (cond ((null? items) #f) ((same? (caar items) key) (car items)) (else (loop (cdr items))))))))

(define (memq key items) (%member eq? key items))
(define (memv key items) (if (%boxed-number? key) (%member eqv? key items) (memq key items)))
(define (assq key items) (%assoc eq? key items))
(define (assv key items) (if (%boxed-number? key) (%assoc eqv? key items) (assq key items)))

(define member
  (case-lambda ((key items) (%member equal? key items))
               ((key items same?) (%member (lambda (item key) (same? key item)) key items))))

(define assoc
  (case-lambda ((key items) (%assoc equal? key items))
               ((key items same?) (%assoc (lambda (item key) (same? key item)) key items))))

(define (%map f a) (if (null? a) '() (cons (f (car a)) (%map f (cdr a)))))
(define (%map2 f a b) (if (or (null? a) (null? b)) '() (cons (f (car a) (car b)) (%map2 f (cdr a) (cdr b)))))
(define (%zip lists) (if (memq '() lists) '() (cons (%map car lists) (%zip (%map cdr lists)))))

(define-inline map
  (case-lambda ((f a) (%map f a))
               ((f a b) (%map2 f a b))
               ((f a . lists) (%map (lambda (row) (apply f row)) (%zip (cons a lists))))))

(define (%for-each f a) (unless (null? a) (f (car a)) (%for-each f (cdr a))))
(define (%for-each2 f a b) (unless (or (null? a) (null? b)) (f (car a) (car b)) (%for-each2 f (cdr a) (cdr b))))

(define-inline for-each
  (case-lambda ((f a) (%for-each f a))
               ((f a b) (%for-each2 f a b))
               ((f a . lists) (%for-each (lambda (row) (apply f row)) (%zip (cons a lists))))))
