;;; Procedures, continuations, exceptions, parameters and promises.

(define-inline (procedure? x) (core-switch x "is function" #t #f))

;; The convention is the one that emit.py describes.
(define (%apply f items)
  (define-inline (first items) (if (null? items) (begin) (car items)))
  (define-inline (rest items) (if (null? items) items (cdr items)))
  (let* ((second (rest items)) (third (rest second)) (fourth (rest third)))
    (core "~(~, ~, ~, ~, ~, ~)"
          f (length items) (first items) (first second) (first third) (first fourth) (list-copy (rest fourth)))))

(define (%spread items) (if (null? (cdr items)) (car items) (cons (car items) (%spread (cdr items)))))
(define-inline apply (case-lambda ((f items) (%apply f items)) ((f . items) (%apply f (%spread items)))))

(define-record-type values (%make-values items) %values? (items %value-items))
(define-record-type two-values (%make-two first second) %two? (first %first) (second %second))
(define-inline values (case-lambda ((only) only) ((a b) (%make-two a b)) (items (%make-values items))))

(define-inline (call-with-values producer consumer)
  (let ((result (producer)))
    (cond ((%two? result) (consumer (%first result) (%second result)))
          ((%values? result) (apply consumer (%value-items result)))
          (else (consumer result)))))

;;; Continuations

;; The `before` and `after` of each `dynamic-wind` that is running, from the innermost.
(define %winds '())

(define (dynamic-wind before thunk after)
  (before)
  (set! %winds (cons (cons before after) %winds))
  (let ((result (thunk)))
    (set! %winds (cdr %winds))
    (after)
    result))

(define (%wind-to target)
  (cond ((eq? %winds target))
        ((%< (length %winds) (length target))
         (%wind-to (cdr target))
         ((caar target))
         (set! %winds target))
        (else (let ((after (cdar %winds))) (set! %winds (cdr %winds)) (after) (%wind-to target)))))

(define (call-with-current-continuation receiver)
  (let ((winds %winds))
    (define (receive throw)
      (define-inline (resume result)
        (unless (eq? %winds winds) (%rarely (%wind-to winds)))
        (core "~(~)" throw result))
      (receiver (case-lambda ((only) (resume only)) (items (resume (%make-values items))))))
    (core "%receive = fn(%throw) { return ~(1, %throw, (), (), (), make Nil) }
           call_cc(%receive)"
          receive)))

(define-inline (call/cc receiver) (call-with-current-continuation receiver))

;;; Exceptions

(define-record-type error (%make-error message irritants) error-object?
  (message error-object-message)
  (irritants error-object-irritants))

(define (error? x) (error-object? x))
(define %handlers '())

(define (%with-handlers handlers thunk)
  (define (swap!) (let ((other %handlers)) (set! %handlers handlers) (set! handlers other)))
  (dynamic-wind swap! thunk swap!))

;; A primitive that fails raises in Core. That has left the frames of `thunk`, but `%handlers` is still as it was there.
(define (with-exception-handler handler thunk)
  (define (run) (%with-handlers (cons handler %handlers) thunk))
  (define (recover fault)
    (error (%decode (core-switch fault "TypeError" (core "field TypeError 0(~)" fault) (core "show(~)" fault)))))
  (core "try { jump done(~(0, (), (), (), (), make Nil)) } catch failed
         failed(%fault, %place):
           return ~(1, %fault, (), (), (), make Nil)
         done(%result):
         %result"
        run recover))

(define (%signal condition then)
  (if (null? %handlers)
      (%report condition)
      (let ((handler (car %handlers))) (%with-handlers (cdr %handlers) (lambda () (then (handler condition)))))))

(define (raise-continuable condition) (%signal condition (lambda (result) result)))

(define (raise condition)
  (%signal condition (lambda (result) (error "a handler returned from" condition)))
  (core-fail "a handler returned"))

(define (error message . irritants) (raise (%make-error message irritants)))

(define (%report condition)
  (let ((port (current-error-port)))
    (display "error: " port)
    (display (if (error-object? condition) (error-object-message condition) "uncaught") port)
    (for-each (lambda (irritant) (display " " port) (write irritant port))
              (if (error-object? condition) (error-object-irritants condition) (list condition)))
    (newline port)
    (emergency-exit 1)))

(define (%guard body choose)
  ((call/cc
    (lambda (leave)
      (define (handle condition)
        ((call/cc
          (lambda (return)
            (define (reraise) (return (lambda () (raise-continuable condition))))
            (leave (lambda () (choose condition reraise)))))))
      (let ((result (with-exception-handler handle body))) (lambda () result))))))

;;; Parameters and promises

;; Given two arguments, a parameter converts the second, or else swaps it with its value.
(define make-parameter
  (case-lambda
    ((value) (make-parameter value (lambda (value) value)))
    ((initial convert)
     (let ((value (convert initial)))
       (case-lambda (() value)
                    ((converts? new) (if converts? (convert new) (let ((old value)) (set! value new) old))))))))

(define (%parameterize parameters given thunk)
  (let ((others (map (lambda (parameter value) (parameter #t value)) parameters given)))
    (define (swap!) (set! others (map (lambda (parameter value) (parameter #f value)) parameters others)))
    (dynamic-wind swap! thunk swap!)))

;; The state is a pair of whether it is done, and its value or else what gives the next promise.
(define-record-type promise (%make-promise state) promise? (state %state %set-state!))
(define (make-promise value) (if (promise? value) value (%make-promise (cons #t value))))

(define (force promise)
  (cond ((not (promise? promise)) promise)
        ((car (%state promise)) (cdr (%state promise)))
        (else (let* ((next ((cdr (%state promise)))) (state (%state promise)))
                (unless (car state)
                  (set-car! state (car (%state next)))
                  (set-cdr! state (cdr (%state next)))
                  (%set-state! next state))
                (force promise)))))

;;; The process

(define exit (case-lambda (() (exit 0)) ((status) (%wind-to '()) (emergency-exit status))))

(define emergency-exit
  (case-lambda (() (emergency-exit 0))
               ((status) (%flush-files) (core "exit(~)" (cond ((%fixnum? status) status) (status 0) (else 1))))))

(define (command-line)
  (cons (%decode (core "program_name()"))
        (let from ((i 0)) (let ((text (core "argument(~)" i))) (if text (cons (%decode text) (from (%+ i 1))) '())))))

(define (get-environment-variable name) (let ((text (core "environment(~)" (%encode name)))) (and text (%decode text))))
(define (current-second) (core "clock()"))
(define (jiffies-per-second) 1000000)
(define (current-jiffy) (core "float_to_int(~)" (* (current-second) 1e6)))
