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
  checks_mixing <- !is.null(turn) && watch$n > 1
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
replay <- function(watch, rows = NULL, held = NULL, later = NULL) {
  put_back(watch$places, watch$start)
  for (call in watch$calls) {
    if (!is.null(held) && call$opens) put_back(watch$places, later, held)
    found <- difference(call, rows, watch$n)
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
# depends on the others, and is not the rule that advice would apply. So some replicates stay as
# they were while the others change, and those that stayed must get the same answer. Each keeps its
# place, and with it its random numbers and its part of any state. Where one call `is_chained` to
# the next by state, they are all made again in turn.
find_mixing <- function(watch, turn, is_chained) {
  calls <- watch$calls
  probes <- seq_len(if (length(calls) > 0) max(length(calls), 3) else 0)
  if (turn > 0) probes <- probes[(probes + turn) %% 7 == 0]
  found <- lapply(utils::head(probes, if (is_chained) 5 else Inf), function(i) {
    call <- calls[[if (is_chained) length(calls) else (i - 1) %% length(calls) + 1]]
    rows <- probing_rows(call, watch$n, i + turn)
    if (is_chained) replay(watch, rows) else difference(call, rows, watch$n)
  })
  doubts <- unlist(lapply(found, `[[`, "doubt"))
  gaps <- Filter(function(x) !is.null(x$gap), found)
  has_written <- function() {
    length(c(watch$written, changed_variables(watch$start, note_variables(watch$places)))) > 0
  }
  if (!is_chained && length(c(doubts, gaps)) > 0 && has_written()) {
    find_mixing(watch, turn, TRUE) # January may pass a value to mid-year
  } else if ("shifted" %in% doubts || length(gaps) == 0) {
    if (length(doubts) > 0) list(doubt = if ("shifted" %in% doubts) "shifted" else doubts[1])
  } else if (turn > 0) { # random numbers may have shifted unseen, which more calls would show
    find_mixing(watch, 0, is_chained)
  } else {
    gaps[[length(gaps)]]
  }
}

# Rows in which a band of the replicates, ranked by the first input that varies, stays in place and
# is copied over the others. The extremes of every input go, so any minimum, maximum or mean moves.
# Single replicates take turns with halves, which also reach a branch that few replicates take.
probing_rows <- function(call, n, turn) {
  inputs <- lapply(unclass(call$inputs[[1]]), function(x) if (is.matrix(x)) x[, ncol(x)] else x)
  inputs <- Filter(is.numeric, inputs)
  key <- Find(function(x) !all(x %in% x[1]), inputs) %||% seq_len(n)
  ranked <- order(key, method = "radix")
  inner <- ranked[!ranked %in% unlist(c(lapply(inputs, which.min), lapply(inputs, which.max)))]
  if (length(inner) < 2) inner <- ranked
  last <- length(inner)
  half <- last %/% 2
  kept <- inner[switch(turn %% 5 + 1, half, 1:half, last, (half + 1):last, 1)]
  replace(rep_len(kept, n), kept, kept)
}

# Makes a call again, on other `rows` or as it was. Gives NULL if the replicates that stayed get the
# same answer, and otherwise a `doubt` or the `gap`. A solver that stops when all replicates are
# near enough may move each a little, so only 0.1% counts as mixing.
difference <- function(call, rows, n) {
  answer <- call_again(call, rows)
  if (inherits(answer, "error") || !identical(random_state(), call[["left"]])) {
    return(list(doubt = if (inherits(answer, "error")) "failed" else "shifted"))
  }
  named <- function(x) if (is.list(x)) unclass(x) else list(value = x)
  before <- named(call[["answer"]])
  after <- named(answer)
  for (name in intersect(names(before), names(after))) {
    gap <- first_gap(before[[name]], after[[name]], rows, n)
    if (!is.null(gap)) {
      return(list(gap = c(gap, list(name = name, call = call))))
    }
  }
  if (is.null(rows) && !setequal(names(before), names(after))) list(doubt = "failed")
}

first_gap <- function(before, after, rows, n) {
  kept <- if (is.null(rows)) seq_len(n) else which(rows == seq_len(n))
  pair <- lapply(list(before, after), function(x) rep_len(as.double(unlist(x)), n)[kept])
  if (!identical(pair[[1]], pair[[2]])) {
    size <- pmax(abs(pair[[1]]), mean(abs(before[is.finite(before)])), 1e-9)
    is_near <- abs(pair[[2]] - pair[[1]]) / size <= if (is.null(rows)) 1e-9 else 1e-3
    i <- which(!(is_near | pair[[1]] == pair[[2]]) %in% TRUE)[1]
    if (!is.na(i)) list(row = kept[i], both = signif(c(pair[[1]][i], pair[[2]][i]), 6))
  }
}

# Whether twice the replicates take no more random numbers.
draws_once <- function(call, n) {
  !inherits(call_again(call, rep(seq_len(n), 2)), "error") && identical(random_state(), call$left)
}

# What a user should be told of the findings on `who`, each named after its kind and subject.
remarks_on <- function(found, who) {
  why <- c(
    failed = "it fails when some replicates are copies of others",
    shifted = "the random numbers that one replicate takes depend on the others",
    unrepeatable = paste(
      "it gives other answers when it is called again on the same inputs. Does it read a file, an",
      "option or the clock? Its results may not be repeatable"
    )
  )
  remarks <- c(
    hidden_state = if (length(found$state) > 0) {
      sprintf(
        "%s keeps state in %s. It was put back, so that every run starts alike. %s", who,
        toString(found$state), "`recent()` gives a rule its past, in simulation and advice alike."
      )
    },
    unchecked = if (!is.null(found$doubt)) {
      sprintf("%s cannot be checked for mixing up replicates, as %s.", who, why[[found$doubt]])
    },
    shared_luck = if (isTRUE(found$is_shared)) {
      paste(
        who, "draws the same random numbers for all its replicates, so the standard errors are too",
        "small. Draw one for each, as in `rnorm(length(obs$year))`."
      )
    }
  )
  if (length(remarks) > 0) rlang::set_names(remarks, paste(names(remarks), who))
}

# Says each of `remarks` once, unless its name is among those that are `told`.
tell_remarks <- function(remarks, told = NULL) {
  for (name in setdiff(names(remarks), told)) {
    class <- c(paste0("pelagicmse_", sub(" .*", "", name)), "pelagicmse_remark")
    cli::cli_inform("{remarks[[name]]}", class = class, subject = name)
  }
}
