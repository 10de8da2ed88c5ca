# A user's rule or statistic is a black box. Its calls are recorded, and some are made again, to see
# whether it keeps state or mixes replicates; see user-checks.R.

# A list in which a name that is not there is an error, not NULL or a partial match.
strict_list <- function(x) `class<-`(x, "pelagic_strict")

#' @export
`$.pelagic_strict` <- function(x, name) {
  value <- .subset2(x, name)
  if (is.null(value)) x[[name]] else value
}

#' @export
`[[.pelagic_strict` <- function(x, i) {
  if (is.character(i) && !i %in% names(x)) {
    abort(c(
      "{.field {i}} is not available here; there is {.field {names(x)}}.",
      i = if (i %in% attr(x, "memory")$names) "{.fn recent} gives its past years."
    ))
  }
  .subset2(x, i)
}

# A strict list of `get(name)` for each of `names`, which is worked out when it is first read.
lazy_list <- function(names, get) {
  x <- new.env(parent = emptyenv())
  lapply(names, function(name) delayedAssign(name, get(name), assign.env = x))
  strict_list(x)
}

# These `rows` of a strict list, each of whose items is a vector, a matrix or another such list.
take_rows <- function(x, rows) {
  force(rows)
  take <- function(v) {
    if (inherits(v, "pelagic_strict")) {
      take_rows(v, rows)
    } else if (is.matrix(v)) {
      v[rows, , drop = FALSE]
    } else {
      if (rlang::is_string(v)) v else v[rows]
    }
  }
  if (is.environment(x)) {
    return(lazy_list(names(x), function(name) take(x[[name]])))
  }
  memory <- attr(x, "memory")
  taken <- lapply(unclass(x), take)
  if (!is.null(memory)) attr(taken, "memory") <- c(memory, list(rows = rows))
  strict_list(taken)
}

# `n` seeds for the random numbers of a user's functions, which follow from a run's `seed` and the
# `first` replicate of its part. R's own random numbers are as they were when `frame` ends.
local_seeds <- function(seed, first, n, frame = parent.frame()) {
  restore <- as.call(list(set_random_state, random_state()))
  do.call(on.exit, list(restore, add = TRUE), envir = frame)
  set.seed((seed * 1000003 + first) %% 2147483647, "Mersenne-Twister", "Inversion", "Rejection")
  sample.int(2147483647L, n, replace = TRUE)
}

# Runs `work(watch)`, which calls the functions in the named list `parts` on `n` replicates through
# watched_call(). Gives its `value`, with what examine_calls() finds on this `turn`. Variables
# that hold state are then put back, so that the next run starts as this one did.
watching <- function(parts, n, work, turn = NULL) {
  places <- variable_places(parts)
  watch <- rlang::env(
    places = places, start = note_variables(places), n = n, calls = list(),
    has_tables = !all(vapply(places, is.environment, TRUE))
  )
  is_interrupted <- TRUE
  on.exit(if (is_interrupted) put_back(places, watch$start))
  value <- tryCatch(work(watch), error = identity)
  found <- examine_calls(watch, if (!inherits(value, "error")) turn)
  is_interrupted <- FALSE
  if (length(found$written) > 0) {
    earlier <- cached("written", new_store(), Filter(is.function, parts), room = 20)
    earlier$state <- union(earlier$state, found$state)
    found$state <- intersect(found$written, earlier$state)
    if (!reset_state(watch, found, earlier)) {
      return(watching(parts, n, work, turn))
    }
  }
  if (inherits(value, "error")) stop(value)
  c(list(value = value), found)
}

# Puts back the state of a run, and says whether that run started as it should. It did not if the
# state passed for a log in `earlier` runs, as it may while a control parameter is 0.
reset_state <- function(watch, found, earlier) {
  start <- only_variables(watch$start, found$written)
  if (!identical(start, earlier$left)) earlier$start <- start
  if (length(found$state) > 0) put_back(watch$places, earlier$start, found$state)
  earlier$left <- only_variables(note_variables(watch$places), found$written)
  !any(changed_variables(earlier$start, start) %in% found$state)
}

# Makes a `call`: a list of the function `f`, its `inputs` by replicate, its other `arguments`, and
# whatever will name it in a message. Nothing is meant to be carried over to a call that `opens` a
# year. Any `seed` sets its random numbers, and it may need `fewest_rows` of inputs.
watched_call <- function(watch, call) {
  if (!is.null(call$seed)) set.seed(call$seed)
  call$luck <- random_state()
  answer <- do.call(call$f, c(call$inputs, call$arguments))
  # The answer may be the column of a data.table, which a later call would change in place.
  kept <- if (watch$has_tables) copy(answer) else answer
  watch$calls[[length(watch$calls) + 1]] <- c(call, list(answer = kept, left = random_state()))
  answer
}

# The answer or the error of a recorded call, made again with the same random numbers.
call_again <- function(call, rows = NULL) {
  set_random_state(call[["luck"]])
  inputs <- if (is.null(rows)) call$inputs else lapply(call$inputs, take_rows, rows)
  tryCatch(do.call(call$f, c(inputs, call$arguments)), error = identity)
}

has_drawn <- function(call) !identical(call[["luck"]], call[["left"]])

# The first replicate on whose own a `call` fails, or NA.
first_failure <- function(watch, call) {
  call$luck <- random_state()
  without_trace(watch$places, Position(
    function(i) inherits(call_again(call, i), "error"), seq_len(min(watch$n, 10000))
  ))
}
