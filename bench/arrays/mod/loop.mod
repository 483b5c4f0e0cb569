# Counting loops.

fun each from below body = if from < below then (body from; each (from + 1) below body)

fun fold from below acc step = if from < below then fold (from + 1) below (step acc from) step else acc
