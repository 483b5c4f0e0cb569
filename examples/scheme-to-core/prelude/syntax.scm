;;; The derived forms.
;;;
;;; The prelude has four forms of its own. A name that begins with `%` is no part of Scheme.
;;;
;;;   (core "array_get(~, ~)" v i)      Core text, with an operand for each `~`
;;;   (core-switch x "is int" yes no)   a test of Core's `switch`
;;;   (core-fail "message")             raises `TypeError`
;;;   (define-inline ...)               as `define`, but each call gets its own copy of the code

(define-syntax let
  (syntax-rules ()
    ((_ ((name value) ...) body ...) ((lambda (name ...) body ...) value ...))
    ((_ loop ((name value) ...) body ...)
     ((lambda (name ...) (define (loop name ...) body ...) (loop name ...)) value ...))))

(define-syntax let*
  (syntax-rules ()
    ((_ () body ...) (let () body ...))
    ((_ (first rest ...) body ...) (let (first) (let* (rest ...) body ...)))))

(define-syntax letrec*
  (syntax-rules () ((_ ((name value) ...) body ...) (let () (define name value) ... (let () body ...)))))
(define-syntax letrec (syntax-rules () ((_ . rest) (letrec* . rest))))

(define-syntax let-syntax
  (syntax-rules () ((_ ((name rules) ...) body ...) (let () (define-syntax name rules) ... (let () body ...)))))
(define-syntax letrec-syntax (syntax-rules () ((_ . rest) (let-syntax . rest))))

(define-syntax and
  (syntax-rules ()
    ((_) #t)
    ((_ last) last)
    ((_ first rest ...) (if first (and rest ...) #f))))

(define-syntax when (syntax-rules () ((_ test body ...) (if test (begin body ...)))))
(define-syntax unless (syntax-rules () ((_ test body ...) (if test (begin) (begin body ...)))))

(define-syntax cond
  (syntax-rules (else =>)
    ((_) (begin))
    ((_ (else body ...) . ignored) (begin body ...))
    ((_ (test => receiver) . rest) (let ((value test)) (if value (receiver value) (cond . rest))))
    ((_ (test) . rest) (or test (cond . rest)))
    ((_ (test body ...) . rest) (if test (begin body ...) (cond . rest)))))

(define-syntax case (syntax-rules () ((_ key . clauses) (let ((value key)) (%case value . clauses)))))

(define-syntax %case
  (syntax-rules (else =>)
    ((_ key) (begin))
    ((_ key (data => receiver) . rest) (%case key (data (receiver key)) . rest))
    ((_ key (else body ...)) (begin body ...))
    ((_ key ((datum ...) body ...) . rest) (if (or (eqv? key 'datum) ...) (begin body ...) (%case key . rest)))))

(define-syntax do
  (syntax-rules ()
    ((_ ((name start step ...) ...) (test result ...) body ...)
     (let loop ((name start) ...)
       (if test (begin result ...) (begin body ... (loop (%last name step ...) ...)))))))

(define-syntax %last (syntax-rules () ((_ earlier ... last) last)))

;; The first operand of `%quasi` has an item for each quasiquote that is open besides the outermost.
(define-syntax quasiquote (syntax-rules () ((_ datum) (%quasi () datum))))

(define-syntax %quasi
  (syntax-rules (quasiquote unquote unquote-splicing)
    ((_ () (unquote value)) value)
    ((_ () ((unquote-splicing items))) items)
    ((_ () ((unquote-splicing items) . rest)) (append items (%quasi () rest)))
    ((_ (open . depth) (unquote datum)) (cons 'unquote (%quasi depth (datum))))
    ((_ (open . depth) (unquote-splicing datum)) (cons 'unquote-splicing (%quasi depth (datum))))
    ((_ depth (quasiquote datum)) (list 'quasiquote (%quasi (open . depth) datum)))
    ((_ depth (first . rest)) (cons (%quasi depth first) (%quasi depth rest)))
    ((_ depth #(item ...)) (list->vector (%quasi depth (item ...))))
    ((_ depth datum) 'datum)))

(define-syntax let*-values
  (syntax-rules ()
    ((_ () body ...) (let () body ...))
    ((_ ((names value) . rest) body ...)
     (call-with-values (lambda () value) (lambda names (let*-values rest body ...))))))

(define-syntax let-values
  (syntax-rules ()
    ((_ (only) . body) (let*-values (only) . body))
    ((_ bindings . body) (%let-values bindings () . body))))

(define-syntax %let-values
  (syntax-rules ()
    ((_ () bindings . body) (let*-values bindings . body))
    ((_ ((names value) . rest) (done ...) . body)
     (let ((produce (lambda () value))) (%let-values rest (done ... (names (produce))) . body)))))

(define-syntax define-values
  (syntax-rules ()
    ((_ names value) (begin (define all (call-with-values (lambda () value) list)) (%define-items names all)))))

(define-syntax %define-items
  (syntax-rules ()
    ((_ () items) (begin))
    ((_ (name . names) items) (begin (define name (car items)) (%define-items names (cdr items))))
    ((_ name items) (define name items))))

(define-syntax delay-force (syntax-rules () ((_ promise) (%make-promise (cons #f (lambda () promise))))))
(define-syntax delay (syntax-rules () ((_ value) (delay-force (%make-promise (cons #t value))))))

(define-syntax parameterize
  (syntax-rules ()
    ((_ ((parameter value) ...) body ...) (%parameterize (list parameter ...) (list value ...) (lambda () body ...)))))

(define-syntax guard
  (syntax-rules ()
    ((_ (name clause ...) body ...)
     (%guard (lambda () body ...) (lambda (name reraise) (cond clause ... (else (reraise))))))))

;; Keeps a rare path out of the way of the usual ones.
(define-syntax %rarely (syntax-rules () ((_ value) (begin (core "unlikely()") value))))
