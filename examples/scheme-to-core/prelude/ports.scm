;;; Textual ports. An input port reads all of its text at once, and standard input does so when it is first used.

(define-record-type eof (%make-eof) eof-object?)
(define %eof (%make-eof))
(define-inline (eof-object) %eof)

(define-record-type input-port (%make-input text position is-standard) input-port?
  (text %text %set-text!)
  (position %position %set-position!)
  (is-standard %standard?))

;; `deliver` takes text. Characters wait in the buffer, if there is one.
(define-record-type output-port (%make-output deliver buffer count texts) output-port?
  (deliver %deliver)
  (buffer %buffer)
  (count %count %set-count!)
  (texts %texts %set-texts!))

(define (port? x) (or (input-port? x) (output-port? x)))
(define (textual-port? x) (port? x))
(define (binary-port? x) #f)

(define (%open-text text) (%make-input text 0 #f))
(define current-input-port (make-parameter (%make-input (core "\"\"") 0 #t)))
(define current-output-port (make-parameter (%make-output (lambda (text) (core "print(~)" text)) #f 0 '())))
(define current-error-port (make-parameter (%make-output (lambda (text) (core "print_error(~)" text)) #f 0 '())))

;; Defines a procedure whose last parameter is a port that may be left out.
(define-syntax %define-ported
  (syntax-rules ()
    ((_ (name parameter ...) (port default) body ...)
     (define name (case-lambda ((parameter ...) (name parameter ... (default))) ((parameter ... port) body ...))))))

;;; Input

(define (open-input-string s) (%open-text (%encode s)))
(define (open-input-file path) (%open-text (core "read_file(~)" (%encode path))))
(define (close-input-port port) (%set-text! port (core "\"\"")) (%set-position! port 0))
(define (delete-file path) (core "remove_file(~)" (%encode path)))
(define (file-exists? path) (core "file_exists(~)" (%encode path)))

(%define-ported (peek-char) (port current-input-port)
  (if (%< (%position port) (core "string_length(~)" (%text port)))
      (%char-at (%text port) (%position port))
      (%rarely (%peek-at-end port))))

(define (%peek-at-end port)
  (let ((more (if (%standard? port) (core "read_all()") (core "\"\""))))
    (%set-text! port more)
    (%set-position! port 0)
    (if (eq? (core "string_length(~)" more) 0) %eof (%char-at more 0))))

(%define-ported (read-char) (port current-input-port)
  (let ((c (peek-char port)))
    (when (char? c) (%set-position! port (%+ (%position port) (%char-width c))))
    c))

(%define-ported (read-line) (port current-input-port)
  (if (eof-object? (peek-char port))
      %eof
      (let* ((text (%text port))
             (start (%position port))
             (end (core "search(\"\\n\", ~, ~, string_length(~))" text start text)))
        (%set-position! port (%+ end 1))
        (%decode (core "slice(~, ~, ~)" text start end)))))

(%define-ported (read-string count) (port current-input-port)
  (if (eof-object? (peek-char port))
      %eof
      (do ((i 0 (%+ i 1)) (chars '() (cons (read-char port) chars)))
          ((or (%<= count i) (eof-object? (peek-char port))) (list->string (reverse chars))))))

(%define-ported (char-ready?) (port current-input-port) #t)

;;; Output

(define (%open-buffered deliver size) (%make-output deliver (make-string size) 0 '()))
(define (open-output-string) (%open-buffered #f 64))

(define (get-output-string port)
  (%drain port)
  (%decode (core "join(\"\", ~)" (%fold (lambda (rest text) (core "make Cons(~, ~)" text rest)) '() (%texts port)))))

;; The files that are open for output.
(define %files '())
(define (%flush-files) (for-each %drain %files))

(define (open-output-file path)
  (let* ((name (%encode path)) (port (%open-buffered (lambda (text) (core "append_file(~, ~)" name text)) 4096)))
    (core "write_file(~, \"\")" name)
    (set! %files (cons port %files))
    port))

(define (close-output-port port)
  (%drain port)
  (set! %files (%fold (lambda (others file) (if (eq? file port) others (cons file others))) '() %files)))

(define (%drain port)
  (when (%buffer port)
    (let ((text (%encode (%buffer port) 0 (%count port))))
      (%set-count! port 0)
      (if (%deliver port) ((%deliver port) text) (%set-texts! port (cons text (%texts port)))))))

(%define-ported (flush-output-port) (port current-output-port) (%drain port) (core "flush()"))

(%define-ported (write-char c) (port current-output-port)
  (let ((buffer (%buffer port)))
    (cond ((not buffer) ((%deliver port) (%char-text c)))
          (else (when (eq? (%count port) (string-length buffer)) (%rarely (%drain port)))
                (string-set! buffer (%count port) c)
                (%set-count! port (%+ (%count port) 1))))))

(define write-string
  (case-lambda ((s) (write-string s (current-output-port)))
               ((s port) (string-for-each (lambda (c) (write-char c port)) s))
               ((s port . range) (write-string (apply string-copy s range) port))))

(%define-ported (newline) (port current-output-port) (write-char #\newline port))

;;; Both

(define (close-port port) (if (input-port? port) (close-input-port port) (close-output-port port)))
(define (call-with-port port receiver) (let ((result (receiver port))) (close-port port) result))
(define (call-with-input-file path receiver) (call-with-port (open-input-file path) receiver))
(define (call-with-output-file path receiver) (call-with-port (open-output-file path) receiver))

(define (with-input-from-file path thunk)
  (call-with-input-file path (lambda (port) (parameterize ((current-input-port port)) (thunk)))))

(define (with-output-to-file path thunk)
  (call-with-output-file path (lambda (port) (parameterize ((current-output-port port)) (thunk)))))
