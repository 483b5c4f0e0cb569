; The ways to place n queens so that none attacks another. A placement lists their columns.
(define (queens n)
  (define (safe? column placed distance)
    (or (null? placed)
        (let ((gap (- column (car placed))))
          (and (not (or (= gap 0) (= gap distance) (= gap (- distance))))
               (safe? column (cdr placed) (+ distance 1))))))
  (define (place row column placed found)
    (cond ((= row n) (cons placed found))
          ((= column n) found)
          (else (place row (+ column 1) placed
                       (if (safe? column placed 1) (place (+ row 1) 0 (cons column placed) found) found)))))
  (place 0 0 '() '()))

(define (length list) (if (null? list) 0 (+ 1 (length (cdr list)))))

(queens 4)
(length (queens 8))
