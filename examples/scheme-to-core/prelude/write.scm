;;; Data to text.

(define %char-names
  '((#\null . "null") (#\alarm . "alarm") (#\backspace . "backspace") (#\tab . "tab") (#\newline . "newline")
    (#\return . "return") (#\escape . "escape") (#\space . "space") (#\delete . "delete")))

;; Each character that a string has after a backslash, and the one that it means.
(define %escapes
  '((#\a . #\alarm) (#\b . #\backspace) (#\t . #\tab) (#\n . #\newline) (#\r . #\return) (#\" . #\") (#\\ . #\\)))

(define (%find-by-cdr same? key pairs) (%member (lambda (pair key) (same? (cdr pair) key)) key pairs))

(define number->string
  (case-lambda
    ((x) (number->string x 10))
    ((x radix)
     (cond ((%flonum? x) (%float->string (inexact x)))
           ((%ratio? x) (string-append (number->string (%top x) radix) "/" (number->string (%bottom x) radix)))
           (else (string-append (if (negative? x) "-" "")
                                (string-downcase (%decode (core "integer_digits(~, ~)" x radix)))))))))

;; It has an exponent where Chez Scheme's has one.
(define (%float->string x)
  (cond ((nan? x) "+nan.0")
        ((infinite? x) (if (< x 0.0) "-inf.0" "+inf.0"))
        ((or (zero? x) (and (<= 1e-3 (abs x)) (< (abs x) 1e10))) (%decode (core "show(~)" x)))
        (else (%decode (core "shortest_float(~, false)" x)))))

(%define-ported (write x) (port current-output-port) (%print x #t port))
(%define-ported (write-simple x) (port current-output-port) (%print x #t port))
(%define-ported (display x) (port current-output-port) (%print x #f port))

(define (%print x is-readable port)
  (define (put s) (write-string s port))
  (define (print-items open items)
    (put open)
    (do ((rest items (cdr rest)) (gap "" " "))
        ((not (pair? rest)) (unless (null? rest) (put " . ") (%print rest is-readable port)))
      (put gap)
      (%print (car rest) is-readable port))
    (put ")"))
  (define (put-escaped c)
    (let ((escape (%find-by-cdr eq? c %escapes)))
      (when escape (put "\\"))
      (write-char (if escape (caar escape) c) port)))
  (cond ((string? x) (if is-readable (begin (put "\"") (string-for-each put-escaped x) (put "\"")) (put x)))
        ((symbol? x) (let ((name (symbol->string x)))
                       (put (if (and is-readable (not (%plain-name? name))) (string-append "|" name "|") name))))
        ((number? x) (put (number->string x)))
        ((or (pair? x) (null? x)) (print-items "(" x))
        ((vector? x) (print-items "#(" (vector->list x)))
        ((bytevector? x) (print-items "#u8(" (vector->list (%bytes x))))
        ((boolean? x) (put (if x "#t" "#f")))
        ((char? x) (when is-readable (put "#\\"))
                   (let ((name (and is-readable (assq x %char-names)))) (if name (put (cdr name)) (write-char x port))))
        ((procedure? x) (put "#<procedure>"))
        ((eof-object? x) (put "#<eof>"))
        (else (put (core-switch x "()" "#<void>" "#<record>")))))

(define (%plain-name? name)
  (not (or (eq? (string-length name) 0) (memq #t (map %delimiter? (string->list name))) (string->number name))))
