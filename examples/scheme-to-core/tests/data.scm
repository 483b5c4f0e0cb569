(import (scheme base) (scheme char) (scheme read) (scheme write))
(define (show . items) (for-each (lambda (x) (write x) (display " ")) items) (newline))

;; Each pair is an object of its own, even if it is made of constants.
(define (fresh) (list 1))
(define shared (fresh))
(define both (cons shared shared))
(set-car! (car both) 'changed)
(define cycle (list 1 2))
(set-cdr! (cdr cycle) cycle)
(show (eq? (fresh) (fresh)) (eq? (car both) (cdr both)) both (fresh) (list? cycle) (list? '(1 . 2)) (list-ref cycle 5))
(show (eq? car car) (eq? car cdr) (eq? fresh fresh) (eq? (lambda () 1) (lambda () 2)) (map procedure? (list car 'car)))

(show (append '(1) '() '(2 3) 4) (reverse '(1 2 3)) (length '(1 2)) (list-tail '(1 2 3) 2) (list-copy '(1 2))
      (map + '(1 2) '(3 4) '(5 6)) (memv 2.0 '(1 2.0)) (member "b" '("a" "b")) (assoc '(k) '(((k) . v))) (assq 'z '((a))))
(show (equal? '(1 #(2 "three") #\4) (list 1 (vector 2 "three") #\4)) (equal? "a" "b") (eqv? "" 'a) (equal? '#(1) '#(1 2)))

(define v (vector 1 2 3 4))
(vector-set! v 0 'x)
(show v (vector) (vector->list v) (list->vector '(1.5 2.5)) (vector-map + '#(1 2) '#(10 20)) (vector-length (make-vector 0)))

(define s (make-string 3 #\a))
(string-set! s 1 #\b)
(show s (string-append s "" "c") (substring "hello" 1 3) (string->list "hi") (list->string '(#\o #\k)) (string #\" #\\)
      (string<? "ab" "abc") (string=? "a" "a" "b") (string-upcase "Mixed") (string-ci=? "AB" "ab") "line\n")
(show (string-length "aλ€😀") (map char->integer (string->list "aλ€😀")) (eq? (integer->char 955) (string-ref "λ" 0)))
(display (list "é" #\λ (integer->char 128512)))
(newline)
(show #\space #\newline #\x41 (char-upcase #\q) (map char-alphabetic? '(#\a #\1)) (char<? #\a #\b #\c))
(show (eq? (string->symbol "made") 'made) (symbol->string 'abc) (symbol? "a"))

(define port (open-input-string "(a . (b #t)) \"s\\n\" #\\( -1.5 ; note\n #(1 #| c |# x) #;(y) -"))
(let loop ((datum (read port))) (unless (eof-object? datum) (show datum) (loop (read port))))

(define bytes (make-bytevector 2 7))
(bytevector-u8-set! bytes 1 255)
(show (bytevector-u8-ref bytes 1) (bytevector-length (string->utf8 "aλ")) (utf8->string (string->utf8 "€")))
(show (list-sort < '(3 1 2 5 4)) (filter odd? (iota 6)) (fold-left - 0 '(1 2)) (fold-right cons* '() '(1 2)) (last-pair '(1 2))
      (with-output-to-string (lambda () (write "s") (display 1.5))) (bitwise-and (expt 3 50) 255) (1+ (sub1 1)))
