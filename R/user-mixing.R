# A rule with min() in place of pmin() runs without complaint, but gives each replicate a limit that
# depends on the others, and is not the rule that advice would apply. So some replicates are decided
# again without the others, and must get the same answer.

# Gives the last `gap`, or else a `doubt`, or NULL. `turn` is 0 for a look at every call. Later
# trials and parts count up from there, and each looks at another seventh. Where one call
# `is_chained` to the next by a variable, they are all made again in turn.
find_mixing <- function(watch, turn, is_chained) {
  calls <- watch$calls
  steps <- turn + if (is_chained) c(1, 3, 8) else seq_len(max(length(calls), 3))
  found <- unlist(recursive = FALSE, lapply(steps[turn == 0 | steps %% 7 == 0], function(step) {
    call <- calls[[if (is_chained) length(calls) else (step - turn - 1) %% length(calls) + 1]]
    lapply(kept_replicates(call, watch$n, step), function(kept) {
      if (is_chained) probe_chain(watch, kept) else probe(call, watch$n, kept)
    })
  }))
  found <- Filter(length, found)
  forget <- function(call) put_back(watch$places, watch$start)
  if (length(found) > 0 && !is_chained && !is.null(replay(watch, NULL, forget))) {
    return(find_mixing(watch, 0, TRUE)) # as January may pass a value to mid-year
  }
  Find(function(x) !is.null(x$gap), found, right = TRUE) %||% found[1][[1]]
}

# One replicate shows any minimum, maximum or mean. It is by turns near the bottom, near the top or
# anywhere among the first input that varies. Every fifth step adds half of the replicates, which
# also reach a branch that few take.
kept_replicates <- function(call, n, step) {
  varies <- function(x) is.atomic(x) && length(x) > 1 && !identical(x[[1]], x[[length(x)]])
  key <- Find(varies, call$inputs[[1]])
  ranked <- order(utils::tail(c(key %||% seq_len(n)), n), method = "radix")
  one <- ranked[c(2, n - 1, (7919 * step) %% n + 1)[step %% 3 + 1]]
  c(list(one), if (step %% 5 == 3) list(seq.int(1 + (step %/% 5) %% 2, n, 2)))
}

# Decides the `kept` replicates alone, as advice would. If that cannot be done, or would give them
# other random numbers, they are copied over the others.
probe <- function(call, n, kept) {
  rows <- rep_len(kept, max(length(kept), call$fewest_rows))
  alone <- if (!has_drawn(call)) call_again(call, rows)
  is_answer <- !is.null(alone) && !inherits(alone, "error")
  if (is_answer && all(lengths(as_values(alone)) <= length(rows))) {
    return(find_gap(call, alone, kept, seq_along(kept)))
  }
  found <- difference(call, n, kept)
  gap <- if (has_drawn(call)) found$gap
  if (!is.null(gap) && !is_one_sided(gap, copied_rows(kept, n))) list(doubt = "shifted") else found
}

probe_chain <- function(watch, kept) {
  found <- replay(watch, kept)
  is_random <- any(vapply(watch$calls, has_drawn, TRUE))
  if (!is.null(found$gap) && is_random) list(doubt = "shifted") else found
}

# A replicate may only have been dealt other random numbers, as when they are drawn by group. Its
# `gap` on these `rows` would then change its sign as the seed changes.
is_one_sided <- function(gap, rows) {
  signs <- numeric()
  for (seed in 1:90) {
    set.seed(seed)
    call <- replace(gap$call, "luck", list(random_state()))
    value <- function(rows) values_at(as_values(call_again(call, rows))[[gap$name]], gap$row)
    signs <- c(signs, setdiff(sign(value(rows) - value(NULL)), c(0, NA, NaN)))
    if (length(signs) == 30 || any(signs != signs[1])) break
  }
  abs(sum(signs)) == 30
}

# `turn`, unless the user has switched the check off.
mixing_turn <- function(turn) {
  if (check_flag(getOption("pelagicmse.check_mixing", TRUE), "pelagicmse.check_mixing")) turn
}
