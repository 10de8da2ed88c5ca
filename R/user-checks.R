# What is learnt of a user's function by making its recorded calls again; see user-calls.R.

# Gives the variables that were `written`, those of them that are `state`, and whether any call
# `is_random`. There may also be a `gap` that shows mixing, a `doubt` that says why that could not
# be told, and the finding that one random number `is_shared` by all replicates.
# * `turn` is 0 for a full check. Later trials and parts count up from there, and each looks at
#   another seventh of the calls. With NULL, there is no check for mixing.
# * `rehearse()` may make the calls of an earlier year, to bring out state that these alone hide.
examine_calls <- function(watch, turn = 0, rehearse = NULL) {
  end <- note_variables(watch$places)
  watch$written <- changed_variables(watch$start, end)
  drawing <- Find(has_drawn, watch$calls)
  found <- list(written = watch$written, is_random = !is.null(drawing))
  checks_mixing <- !is.null(turn) && watch$n > 1 && length(watch$calls) > 0
  if (length(watch$written) == 0 && !checks_mixing && is.null(rehearse)) {
    return(found)
  }
  without_trace(watch$places, before = end, {
    state <- union(state_among(watch, end), if (!is.null(rehearse)) state_after(watch, rehearse))
    mixing <- if (checks_mixing) find_mixing(watch, turn, length(state) > 0)
    if (length(c(state, mixing$gap)) > 0 && !is.null(replay(watch))) {
      state <- NULL
      mixing <- list(doubt = "unrepeatable")
    }
    is_shared <- checks_mixing && turn == 0 && found$is_random && draws_once(drawing, watch$n)
    c(found, mixing, list(state = state, is_shared = is_shared))
  })
}

# `turn`, unless the user has switched the check off.
mixing_turn <- function(turn) {
  if (check_flag(getOption("pelagicmse.check_mixing", TRUE), "pelagicmse.check_mixing")) turn
}

# Makes all the calls again from the start, until one differs; see difference(). The variables that
# are `held` go back to their `later` values as each year opens.
replay <- function(watch, kept = NULL, held = NULL, later = NULL) {
  put_back(watch$places, watch$start)
  for (call in watch$calls) {
    if (!is.null(held) && call$opens) put_back(watch$places, later, held)
    found <- difference(call, watch$n, kept)
    if (!is.null(found)) {
      return(found)
    }
  }
}

# A variable is state if the answers depend on what was written to it. A log is not.
state_among <- function(watch, later, names = watch$written) {
  matter <- function(names) !is.null(replay(watch, held = names, later = later))
  if (length(names) > 0 && matter(names)) {
    each <- if (length(names) > 1) Filter(matter, names)
    if (length(each) > 0) each else names
  }
}

state_after <- function(watch, rehearse) {
  put_back(watch$places, watch$start)
  rehearse()
  later <- note_variables(watch$places)
  state_among(watch, later, changed_variables(watch$start, later))
}

# A rule with min() in place of pmin() runs without complaint, but gives each replicate a limit that
# depends on the others, and is not the rule that advice would apply. So some replicates are decided
# again without the others, and must get the same answer. Where one call `is_chained` to the next by
# state, they are all made again in turn.
find_mixing <- function(watch, turn, is_chained) {
  calls <- watch$calls
  steps <- turn + if (is_chained) c(1, 3, 8) else seq_len(max(length(calls), 3))
  found <- unlist(recursive = FALSE, lapply(steps[turn == 0 | steps %% 7 == 0], function(step) {
    call <- calls[[(step - turn - 1) %% length(calls) + 1]]
    lapply(kept_replicates(watch$n, step), function(kept) {
      if (is_chained) replay(watch, kept) else probe(call, watch$n, kept)
    })
  }))
  doubts <- unlist(lapply(found, `[[`, "doubt"))
  gaps <- Filter(function(x) !is.null(x$gap), found)
  has_written <- function() {
    length(c(watch$written, changed_variables(watch$start, note_variables(watch$places)))) > 0
  }
  if (!is_chained && length(c(doubts, gaps)) > 0 && has_written()) {
    find_mixing(watch, 0, TRUE) # January may pass a value to mid-year
  } else if ("shifted" %in% doubts || length(gaps) == 0) {
    if (length(doubts) > 0) list(doubt = if ("shifted" %in% doubts) "shifted" else doubts[1])
  } else if (turn > 0) { # random numbers may have shifted unseen, which more calls would show
    find_mixing(watch, 0, is_chained)
  } else {
    gaps[[length(gaps)]]
  }
}

# One replicate shows any minimum, maximum or mean. Every fifth step adds half of them, which also
# reach a branch that few replicates take.
kept_replicates <- function(n, step) {
  c(list((7919 * step) %% n + 1), if (step %% 5 == 3) list(seq.int(1 + (step %/% 5) %% 2, n, 2)))
}

# It is quickest to decide the `kept` replicates alone. A single one is given twice, as R would
# make a vector of some columns of one row.
probe <- function(call, n, kept) {
  alone <- if (!has_drawn(call)) call_again(call, rep_len(kept, max(length(kept), 2)))
  is_same <- !is.null(alone) && !inherits(alone, "error") &&
    is.null(first_gap(call[["answer"]], alone, kept, seq_along(kept), 1e-9))
  if (!is_same) difference(call, n, kept)
}

# Makes a call again, as it was or with the `kept` replicates copied over the others. Each of those
# keeps its place, and with it its random numbers and its part of any state. Gives NULL if they get
# the same answer, and otherwise a `doubt` or the `gap`. A solver that stops when all replicates are
# near enough may move each a little, so only 0.1% counts as mixing.
difference <- function(call, n, kept = NULL) {
  answer <- call_again(call, if (!is.null(kept)) replace(rep_len(kept, n), kept, kept))
  if (inherits(answer, "error") || !identical(random_state(), call[["left"]])) {
    return(list(doubt = if (inherits(answer, "error")) "failed" else "shifted"))
  }
  if (is.null(kept)) {
    is_same <- isTRUE(all.equal(call[["answer"]], answer, 1e-9, check.attributes = FALSE))
    return(if (!is_same) list(doubt = "unrepeatable"))
  }
  gap <- first_gap(call[["answer"]], answer, kept, kept, 1e-3)
  if (!is.null(gap)) list(gap = c(gap, list(call = call)))
}

# The `name` of a value that differs between the replicates `kept` in one answer and those `at`
# these places of the other, with its `row` and `both` values.
first_gap <- function(before, after, kept, at, tolerance) {
  if (!is.list(before)) {
    return(first_gap(list(value = before), list(value = after), kept, at, tolerance))
  }
  for (name in names(before)[names(before) %in% names(after)]) {
    all <- .subset2(before, name)
    old <- if (length(all) == 1) all else all[kept]
    new <- .subset2(after, name)
    both <- if (!identical(old, new[at])) cbind(old, if (length(new) == 1) new else new[at])
    if (NCOL(both) == 2 && (is.numeric(both) || is.logical(both))) {
      size <- pmax(abs(both[, 1]), mean(abs(all[is.finite(all)])), 1e-9, na.rm = TRUE)
      is_near <- both[, 1] == both[, 2] | abs(both[, 2] - both[, 1]) / size <= tolerance
      i <- match(FALSE, is_near %in% TRUE)
      if (!is.na(i)) {
        return(list(name = name, row = kept[i], both = signif(both[i, ], 6)))
      }
    }
  }
}

# Whether twice the replicates take no more random numbers.
draws_once <- function(call, n) {
  !inherits(call_again(call, rep(seq_len(n), 2)), "error") && identical(random_state(), call$left)
}
