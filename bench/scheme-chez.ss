;;; Compiles an R7RS program with Chez Scheme, which has R6RS: `scheme --script scheme-chez.ss SOURCE OBJECT`.
;;;
;;; The program becomes an R6RS top-level program, so Chez sees all of it at once and inlines its primitives. Its
;;; `import` gives way to that of `(chezscheme)`, without the names that the program or the list below defines.

(define lacking
  '((define (current-jiffy)
      (let ((now (chez:current-time))) (+ (* (time-second now) 1000000) (quotient (time-nanosecond now) 1000))))
    (define (jiffies-per-second) 1000000)
    (define (current-second) (/ (current-jiffy) 1e6))
    (define (exact-integer? x) (or (fixnum? x) (bignum? x)))
    (define (square x) (* x x))
    (define (read-line . port) (get-line (if (null? port) (current-input-port) (car port))))
    (define (write-string s . port) (put-string (if (null? port) (current-output-port) (car port)) s))
    (define (read-string count port) (get-string-n port count))
    (define (error message . irritants) (apply chez:error #f message irritants))
    (define-syntax define-record-type
      (lambda (form)
        (syntax-case form ()
          ((_ name (make given ...) is? (field get . set) ...)
           (with-syntax (((kind ...) (map (lambda (set) (if (null? set) #'immutable #'mutable))
                                          (syntax->datum #'(set ...)))))
             #'(chez:define-record-type (name make is?)
                 (protocol (lambda (new) (let ((field #f) ...) (lambda (given ...) (new field ...)))))
                 (fields (kind field get . set) ...)))))))))

(define (defined-name form)
  (and (pair? form)
       (memq (car form) '(define define-syntax))
       (if (pair? (cadr form)) (caadr form) (cadr form))))

(define (names-of forms) (filter values (map defined-name forms)))

(define (read-forms path)
  (call-with-input-file path
    (lambda (port)
      (do ((form (read port) (read port)) (forms '() (cons form forms))) ((eof-object? form) (reverse forms))))))

(let* ((source (car (command-line-arguments)))
       (object (cadr (command-line-arguments)))
       (program (string-append object ".sps"))
       (own (remp (lambda (form) (and (pair? form) (eq? (car form) 'import))) (read-forms source)))
       (added (remp (lambda (form) (memq (defined-name form) (names-of own))) lacking))
       (hidden (filter (lambda (name) (memq name (names-of (append added own)))) (library-exports '(chezscheme)))))
  (with-output-to-file program
    (lambda () (for-each write `((import (except (chezscheme) ,@hidden) (prefix (chezscheme) chez:)) ,@added ,@own)))
    'replace)
  (parameterize ((optimize-level 2)) (compile-program program object)))
