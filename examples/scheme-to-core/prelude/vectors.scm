;;; Vectors, which are Core's arrays, and bytevectors.

(define-inline (vector? x) (core-switch x "is array" #t #f))
(define-inline (vector-length v) (core "array_length(~)" v))
(define-inline (vector-ref v i) (core "array_get(~, ~)" v i))
(define-inline (vector-set! v i value) (core "array_set(~, ~, ~)" v i value))
(define-inline make-vector
  (case-lambda ((size) (make-vector size 0)) ((size fill) (core "array_make(~, ~)" size fill))))

;; Makes a clause for each number of items, so that a short vector takes no list.
(define-syntax %vector-clauses
  (syntax-rules ()
    ((_ (last) . rest) (%vector-clauses () . rest))
    ((_ () first others clause ...) (case-lambda clause ... (items (list->vector items))))
    ((_ (size more ...) first ((i item) ...) clause ...)
     (%vector-clauses (more ...) first ((i item) ... (size next)) clause ...
                      ((first item ...) (let ((v (make-vector size first))) (vector-set! v i item) ... v))))))

(define-inline vector (%vector-clauses (1 2 3 4 5 6 7 8 9 10 11 12 13) first ()))

;; The first item fills it, so that a vector of floats never holds anything else and needs no boxes.
(define-inline (list->vector items)
  (if (null? items) (core "array_empty()") (%fill-from-list (make-vector (length items) (car items)) 0 items)))

(define (%fill-from-list v i items)
  (if (null? items) v (begin (vector-set! v i (car items)) (%fill-from-list v (%+ i 1) (cdr items)))))

;; Defines a procedure whose last two parameters may be left out, and are then the ends of the sequence.
(define-syntax %define-ranged
  (syntax-rules ()
    ((_ (name parameter ...) (start end) size body ...)
     (define name
       (case-lambda ((parameter ...) (name parameter ... 0 size))
                    ((parameter ... start) (name parameter ... start size))
                    ((parameter ... start end)
                     (if (and (%<= 0 start) (%<= start end) (%<= end size))
                         (let () body ...)
                         (core-fail "the range is not within the sequence"))))))))

(%define-ranged (vector->list v) (start end) (vector-length v)
  (do ((i end (%- i 1)) (items '() (cons (vector-ref v (%- i 1)) items))) ((%<= i start) items)))

(%define-ranged (vector-fill! v fill) (start end) (vector-length v)
  (do ((i start (%+ i 1))) ((%<= end i)) (vector-set! v i fill)))

;; These two are macros so that strings get copies of their own, which then hold only characters.
(define-syntax %copy!
  (syntax-rules ()
    ((_ to at from start end)
     (let ((distance (%- at start)))
       (if (and (eq? to from) (%< 0 distance))
           (do ((i (%- end 1) (%- i 1))) ((%< i start)) (vector-set! to (%+ i distance) (vector-ref from i)))
           (do ((i start (%+ i 1))) ((%<= end i)) (vector-set! to (%+ i distance) (vector-ref from i))))))))

(define-syntax %copy
  (syntax-rules ()
    ((_ from start end)
     (if (eq? start end)
         (core "array_empty()")
         (let ((to (make-vector (%- end start) (vector-ref from start)))) (%copy! to 0 from start end) to)))))

(%define-ranged (vector-copy! to at from) (start end) (vector-length from) (%copy! to at from start end))
(%define-ranged (vector-copy v) (start end) (vector-length v) (%copy v start end))
(define (vector-append . vectors) (list->vector (apply append (map vector->list vectors))))

(define vector-map
  (case-lambda ((f v) (list->vector (map f (vector->list v))))
               ((f . vectors) (list->vector (apply map f (map vector->list vectors))))))

(define vector-for-each
  (case-lambda ((f v) (do ((i 0 (%+ i 1))) ((eq? i (vector-length v))) (f (vector-ref v i))))
               ((f . vectors) (apply for-each f (map vector->list vectors)))))

(define-record-type bytevector (%make-bytevector bytes) bytevector? (bytes %bytes))
(define-inline (%byte n) (if (core "below(~, 256)" n) (core "expect_int(~)" n) (core-fail "expected a byte")))
(define (bytevector . bytes) (%make-bytevector (list->vector (map %byte bytes))))
(define-inline (bytevector-length b) (vector-length (%bytes b)))
(define-inline (bytevector-u8-ref b i) (vector-ref (%bytes b) i))
(define-inline (bytevector-u8-set! b i byte) (vector-set! (%bytes b) i (%byte byte)))
(define (bytevector-copy b . range) (%make-bytevector (apply vector-copy (%bytes b) range)))
(define (bytevector-copy! to at from . range) (apply vector-copy! (%bytes to) at (%bytes from) range))
(define (bytevector-append . all) (%make-bytevector (apply vector-append (map %bytes all))))

(define make-bytevector
  (case-lambda ((size) (make-bytevector size 0)) ((size fill) (%make-bytevector (make-vector size (%byte fill))))))
