;;; Characters, strings and symbols. Only ASCII's letters have case.
;;;
;;; There is one object for each character and each symbol, so `eq?` compares them. A string is a vector of characters.
;;; A string of Core, which is *text* here, is UTF-8 and only serves for constants, input and output.

(define-record-type char (%make-char code text) char? (code char->integer) (text %char-text))

(define (%new-char code)
  (define (encode code room lead rest)
    (if (%< code room)
        (core "concat(from_byte(~), ~)" (%+ lead code) rest)
        (let ((room (if (eq? room 128) 32 (core "quot(~, 2)" room))))
          (encode (core "bit_shift_right(~, 6)" code) room (%- 256 (%+ room room))
                  (core "concat(from_byte(int_add(128, bit_and(~, 63))), ~)" code rest)))))
  (if (core "below(~, 1114112)" code)
      (%make-char (core "expect_int(~)" code) (encode code 128 0 (core "\"\"")))
      (core-fail "expected the code of a character")))

(define (%new-page first)
  (do ((page (make-vector 256 (%new-char first))) (i 1 (%+ i 1))) ((eq? i 256) page)
    (vector-set! page i (%new-char (%+ first i)))))

(define %first-page (%new-page 0))
(define %other-pages (make-vector 4352 #f))

(define-inline (integer->char code) (if (%< code 256) (vector-ref %first-page code) (%rarely (%far-char code))))

(define (%far-char code)
  (let ((number (core "quot(~, 256)" code)) (index (core "rem(~, 256)" code)))
    (unless (vector-ref %other-pages number) (vector-set! %other-pages number (%new-page (%- code index))))
    (vector-ref (vector-ref %other-pages number) index)))

(%define-relations (a b)
  (char=? (eq? (char->integer a) (char->integer b)))
  (char<? (%< (char->integer a) (char->integer b)))
  (char<=? (%<= (char->integer a) (char->integer b)))
  (char>? (char<? b a))
  (char>=? (char<=? b a))
  (char-ci=? (char=? (char-foldcase a) (char-foldcase b)))
  (char-ci<? (char<? (char-foldcase a) (char-foldcase b)))
  (char-ci<=? (char<=? (char-foldcase a) (char-foldcase b)))
  (char-ci>? (char-ci<? b a))
  (char-ci>=? (char-ci<=? b a)))

(define-inline (%within? c first count) (core "below(word_sub(~, ~), ~)" (char->integer c) first count))
(define (char-upper-case? c) (%within? c 65 26))
(define (char-lower-case? c) (%within? c 97 26))
(define (char-alphabetic? c) (or (char-lower-case? c) (char-upper-case? c)))
(define (char-numeric? c) (%within? c 48 10))
(define (char-whitespace? c) (or (%within? c 32 1) (%within? c 9 5)))
(define (digit-value c) (and (char-numeric? c) (%- (char->integer c) 48)))
(define (char-upcase c) (if (char-lower-case? c) (integer->char (%- (char->integer c) 32)) c))
(define (char-downcase c) (if (char-upper-case? c) (integer->char (%+ (char->integer c) 32)) c))
(define (char-foldcase c) (char-downcase c))

;;; Strings

(define-record-type string (%make-string chars) string? (chars %chars))

;; Raises for anything else, and tells the analysis so.
(define-inline (%char c) (begin (char->integer c) c))

(define-inline (string-length s) (vector-length (%chars s)))
(define-inline (string-ref s i) (vector-ref (%chars s) i))
(define-inline (string-set! s i c) (vector-set! (%chars s) i (%char c)))
(define (string . chars) (list->string chars))
(define (substring s start end) (string-copy s start end))

(define make-string
  (case-lambda ((size) (make-string size (integer->char 32))) ((size c) (%make-string (make-vector size (%char c))))))

(define (list->string chars)
  (do ((s (make-string (length chars))) (chars chars (cdr chars)) (i 0 (%+ i 1))) ((null? chars) s)
    (string-set! s i (car chars))))

(%define-ranged (string->list s) (start end) (string-length s)
  (do ((i end (%- i 1)) (chars '() (cons (string-ref s (%- i 1)) chars))) ((%<= i start) chars)))

(%define-ranged (string-fill! s c) (start end) (string-length s)
  (do ((i start (%+ i 1))) ((%<= end i)) (string-set! s i c)))

(%define-ranged (string-copy! target at source) (start end) (string-length source)
  (let ((to (%chars target)) (from (%chars source))) (%copy! to at from start end)))

(%define-ranged (string-copy s) (start end) (string-length s)
  (let ((from (%chars s))) (%make-string (%copy from start end))))

(define (string-append . strings)
  (do ((whole (make-string (%fold (lambda (size s) (%+ size (string-length s))) 0 strings)))
       (strings strings (cdr strings))
       (at 0 (%+ at (string-length (car strings)))))
      ((null? strings) whole)
    (string-copy! whole at (car strings))))

(define (string->vector s . range) (list->vector (apply string->list s range)))
(define (vector->string v . range) (list->string (apply vector->list v range)))

(define string-map
  (case-lambda ((f s) (list->string (map f (string->list s))))
               ((f . strings) (list->string (apply map f (map string->list strings))))))

(define string-for-each
  (case-lambda ((f s) (do ((i 0 (%+ i 1))) ((eq? i (string-length s))) (f (string-ref s i))))
               ((f . strings) (apply for-each f (map string->list strings)))))

(define (string-upcase s) (string-map char-upcase s))
(define (string-downcase s) (string-map char-downcase s))
(define (string-foldcase s) (string-downcase s))

;; Gives an integer with the sign of the difference.
(define (%compare-strings a b)
  (let ((a (%chars a)) (b (%chars b)))
    (let loop ((i 0))
      (cond ((or (%<= (vector-length a) i) (%<= (vector-length b) i)) (%- (vector-length a) (vector-length b)))
            ((eq? (vector-ref a i) (vector-ref b i)) (loop (%+ i 1)))
            (else (%- (char->integer (vector-ref a i)) (char->integer (vector-ref b i))))))))

(%define-relations (a b)
  (string=? (and (eq? (string-length a) (string-length b)) (eq? (%compare-strings a b) 0)))
  (string<? (%< (%compare-strings a b) 0))
  (string<=? (%<= (%compare-strings a b) 0))
  (string>? (string<? b a))
  (string>=? (string<=? b a))
  (string-ci=? (string=? (string-foldcase a) (string-foldcase b)))
  (string-ci<? (string<? (string-foldcase a) (string-foldcase b)))
  (string-ci<=? (string<=? (string-foldcase a) (string-foldcase b)))
  (string-ci>? (string-ci<? b a))
  (string-ci>=? (string-ci<=? b a)))

;;; Between strings and text

(%define-ranged (%encode s) (start end) (string-length s)
  (do ((i end (%- i 1)) (texts '() (core "make Cons(~, ~)" (%char-text (string-ref s (%- i 1))) texts)))
      ((%<= i start) (core "join(\"\", ~)" texts))))

(define-inline (%char-width c) (core "string_length(~)" (%char-text c)))

(define-inline (%char-at text i)
  (let ((lead (core "string_get(~, ~)" text i)))
    (if (%< lead 128) (integer->char lead) (%rarely (%wide-char-at text i lead)))))

(define (%wide-char-at text start lead)
  (let ((width (cond ((%< lead 224) 2) ((%< lead 240) 3) (else 4))))
    (do ((i 1 (%+ i 1))
         (code (core "bit_and(~, bit_shift_right(127, ~))" lead width)
               (core "bit_or(bit_shift_left(~, 6), bit_and(string_get(~, ~), 63))" code text (%+ start i))))
        ((eq? i width) (integer->char code)))))

(define (%decode text)
  (let ((s (make-string (core "string_length(~)" text))))
    (let loop ((i 0) (count 0))
      (cond ((%< i (string-length s))
             (let ((c (%char-at text i))) (string-set! s count c) (loop (%+ i (%char-width c)) (%+ count 1))))
            ((eq? count (string-length s)) s)
            (else (substring s 0 count))))))

(define (string->utf8 s . range)
  (let* ((text (if (null? range) (%encode s) (apply %encode s range)))
         (bytes (make-bytevector (core "string_length(~)" text))))
    (do ((i 0 (%+ i 1))) ((eq? i (bytevector-length bytes)) bytes)
      (bytevector-u8-set! bytes i (core "string_get(~, ~)" text i)))))

(define %byte-texts (list->vector (map (lambda (byte) (core "from_byte(~)" byte)) (iota 256))))

(%define-ranged (utf8->string bytes) (start end) (bytevector-length bytes)
  (do ((i end (%- i 1))
       (texts '() (core "make Cons(~, ~)" (vector-ref %byte-texts (bytevector-u8-ref bytes (%- i 1))) texts)))
      ((%<= i start) (%decode (core "join(\"\", ~)" texts)))))

;;; Symbols

(define-record-type symbol (%make-symbol name next) symbol? (name symbol->string) (next %next-symbol))
(define %symbols (make-vector 4096 #f))

;; The table keeps the string if the symbol is new.
(define (%intern name)
  (let ((bucket (do ((i 0 (%+ i 1))
                     (hash 0 (core "bit_and(word_add(word_mul(~, 31), ~), 4095)"
                                   hash (char->integer (string-ref name i)))))
                    ((eq? i (string-length name)) hash))))
    (let search ((symbol (vector-ref %symbols bucket)))
      (cond ((not symbol)
             (let ((new (%make-symbol name (vector-ref %symbols bucket)))) (vector-set! %symbols bucket new) new))
            ((string=? (symbol->string symbol) name) symbol)
            (else (search (%next-symbol symbol)))))))

(define (string->symbol s) (%intern (string-copy s)))
(define (symbol=? a . rest) (%chain eq? a rest))
