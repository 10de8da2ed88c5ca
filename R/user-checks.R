# What is learnt of a user's function by making its recorded calls again; see user-calls.R.

# Gives the variables that were `written`, those of them that are `state`, and whether any call
# `is_random`. There may also be a `gap` that shows mixing, a `doubt` that says why that could not
# be told, and the finding that one random number `is_shared` by all replicates. `turn` is that of
# find_mixing(), or NULL for no such check.
examine_calls <- function(watch, turn) {
  end <- note_variables(watch$places)
  written <- changed_variables(watch$start, end)
  drawing <- Find(has_drawn, watch$calls)
  if (watch$n == 1 || length(watch$calls) == 0) turn <- NULL
  found <- without_trace(watch$places, before = end, {
    state <- state_among(written, watch, end)
    mixing <- if (!is.null(turn)) find_mixing(watch, turn, length(state) > 0)
    if (length(c(state, mixing$gap)) > 0 && !is.null(replay(watch))) {
      list(doubt = "unrepeatable")
    } else {
      c(mixing, list(state = state, is_shared = isTRUE(turn == 0) && draws_once(drawing, watch$n)))
    }
  })
  c(found, list(written = written, is_random = !is.null(drawing)))
}

# Makes all the calls again from the start, each after `prepare(call)`, until one differs.
replay <- function(watch, kept = NULL, prepare = identity) {
  put_back(watch$places, watch$start)
  for (call in watch$calls) {
    prepare(call)
    found <- difference(call, watch$n, kept)
    if (!is.null(found)) {
      return(found)
    }
  }
}

# A variable is state if the answers depend on what was written to it, and a log is not. To tell,
# each year is opened with the value that it had at the `end`, and then with that of the start.
state_among <- function(written, watch, end) {
  matter <- function(names) {
    held_at <- function(noted) function(call) if (call$opens) put_back(watch$places, noted, names)
    !is.null(replay(watch, NULL, held_at(end)) %||% replay(watch, NULL, held_at(watch$start)))
  }
  if (length(written) > 0 && matter(written)) {
    each <- if (length(written) > 1) Filter(matter, written)
    if (length(each) > 0) each else written
  }
}

# Makes a call again, as it was or with the `kept` replicates copied over the others. Each of those
# keeps its place, and with it its random numbers and its part of any state. Gives NULL if they get
# the same answer, and otherwise a `doubt` or the `gap`.
difference <- function(call, n, kept = NULL) {
  answer <- call_again(call, if (!is.null(kept)) copied_rows(kept, n))
  if (inherits(answer, "error")) {
    list(doubt = "failed")
  } else if (!is.null(kept)) {
    find_gap(call, answer, kept, kept)
  } else if (!isTRUE(all.equal(call[["answer"]], answer, 1e-9, check.attributes = FALSE))) {
    list(doubt = "unrepeatable")
  }
}

copied_rows <- function(kept, n) replace(rep_len(kept, n), kept, kept)

# The `gap` between a call's answer for the `kept` replicates and another `answer` `at` these
# places: the `name` of a value, its `row` and `both` values. A solver that stops when all
# replicates are near enough may move each a little, so only 0.1% counts.
find_gap <- function(call, answer, kept, at) {
  before <- as_values(call[["answer"]])
  for (name in names(before)) {
    all <- before[[name]]
    old <- values_at(all, kept)
    new <- values_at(as_values(answer)[[name]], at)
    if (!is.null(old) && !is.null(new) && !identical(old, new)) {
      size <- pmax(abs(old), mean(abs(all[is.finite(all)])), 1e-9, na.rm = TRUE)
      i <- match(FALSE, (old == new | abs(new - old) / size <= 1e-3) %in% TRUE)
      if (!is.na(i)) {
        return(list(gap = list(call = call, name = name, row = kept[i], both = c(old[i], new[i]))))
      }
    }
  }
}

as_values <- function(answer) if (is.list(answer)) unclass(answer) else list(value = answer)

values_at <- function(x, rows) if (length(x) == 1) rep_len(x, length(rows)) else x[rows]

# Whether twice the replicates take no more random numbers.
draws_once <- function(call, n) {
  !is.null(call) && !inherits(call_again(call, rep(seq_len(n), 2)), "error") &&
    identical(random_state(), call$left)
}
