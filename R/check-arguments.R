# Argument checks shared by every public function. Each error names the argument.

# Largest believable value, in thousand tonnes, of each kind of quantity. Anything
# above it was almost certainly given in tonnes. A posterior's tail (`model`) reaches
# further than a survey.
kilotonne_limits <- c(biomass = 30000, model = 2e5, tac = 5000, bycatch = 100)

abort <- function(message, ..., class = NULL, .envir = parent.frame()) {
  cli::cli_abort(message, ..., class = c(class, "pelagicmse_error"), call = NULL, .envir = .envir)
}

# Turns the result of a checkmate::check_*() call into an error that names `arg`.
check_that <- function(result, arg) {
  if (!isTRUE(result)) abort("{.arg {arg}} is not valid: {result}.")
}

check_given <- function(x, arg) {
  if (missing(x)) abort("{.arg {arg}} is missing, and has no default.")
}

check_number <- function(x, min = 0, max = Inf, finite = TRUE, arg = deparse(substitute(x))) {
  check_given(x, arg)
  check_that(checkmate::check_number(x, lower = min, upper = max, finite = finite), arg)
  as.numeric(x)
}

check_whole <- function(x, min = 1, max = .Machine$integer.max, arg = deparse(substitute(x))) {
  check_given(x, arg)
  # checkmate would blame the type of a number that no integer holds.
  if (checkmate::test_number(x, lower = max + 1)) {
    abort("{.arg {arg}} is {big_number(x)}; the limit is {big_number(max)}.")
  }
  check_that(checkmate::check_int(x, lower = min, upper = max, tol = 0), arg)
  as.integer(x)
}

# It goes before any look at the values, as R need not have made those of 1:1e9 yet.
check_length <- function(x, most, arg) {
  if (length(x) > most) {
    abort("{.arg {arg}} has {big_number(length(x))} values; the limit is {big_number(most)}.")
  }
  x
}

# Years, ages and the like. `...` goes to checkmate.
check_wholes <- function(x, arg, least = 1, ...) {
  check_length(x, 2000, arg)
  check_that(checkmate::check_integerish(x, any.missing = FALSE, min.len = least, ...), arg)
  as.integer(round(x))
}

# The argument `arg` has a `value` that takes these `bytes`. `most` is in gigabytes, and comes from
# the argument named `limit`, or else from an option.
check_memory <- function(bytes, arg, value, most = usual_memory(),
                         limit = "options(pelagicmse.max_memory = )") {
  if (bytes > most * 1e9) {
    abort(c(
      "{.arg {arg}} = {big_number(value)} takes {signif(bytes / 1e9, 2)} GB of memory here; the
       limit is {most} GB.",
      i = "Lower {.arg {arg}}, or raise the limit with {.code {limit}}."
    ))
  }
}

usual_memory <- function() {
  check_number(getOption("pelagicmse.max_memory", 4), finite = FALSE, arg = "pelagicmse.max_memory")
}

check_flag <- function(x, arg = deparse(substitute(x))) {
  check_that(checkmate::check_flag(x), arg)
  x
}

check_string <- function(x, arg = deparse(substitute(x))) {
  check_given(x, arg)
  check_that(checkmate::check_string(x, min.chars = 1), arg)
  x
}

check_input <- function(file, arg = "file") {
  check_string(file, arg)
  if (!file.exists(file) || dir.exists(file)) {
    abort("{.arg {arg}}: there is no file {.file {file}}.")
  }
}

check_choice <- function(x, choices, arg = deparse(substitute(x))) {
  check_string(x, arg)
  if (!x %in% choices) {
    abort(c(
      "{.arg {arg}} must be one of {.val {choices}}, not {.val {x}}.",
      suggestion(x, choices)
    ))
  }
  x
}

# The candidates that `x` could be a slip of the pen for.
near_misses <- function(x, candidates, edits = max(1, nchar(x) %/% 4)) {
  distance <- drop(utils::adist(x, candidates, ignore.case = TRUE))
  candidates[distance <= edits & distance == min(distance, Inf)]
}

suggestion <- function(x, candidates) {
  near <- near_misses(x, candidates)
  if (length(near) > 0) c(i = paste0("Did you mean `", near[1], "`?"))
}

# Every element of `given` (a list from `...`) must carry one of the `known` names, once.
check_names <- function(given, known, what) {
  named <- rlang::names2(given)
  if (any(named == "")) abort("Every further argument of {what} needs a name.")
  if (anyDuplicated(named)) abort("{.arg {named[duplicated(named)]}} is given twice.")
  for (name in setdiff(named, known)) {
    abort(c("{.arg {name}} is not an argument of {what}.", suggestion(name, known)))
  }
}

check_no_dots <- function(what, ...) {
  check_names(list(...), setdiff(names(formals(sys.function(sys.parent()))), "..."), what)
}

require_packages <- function(packages, purpose) {
  absent <- packages[!vapply(packages, requireNamespace, TRUE, quietly = TRUE)]
  if (length(absent) > 0) {
    abort(c(
      "{purpose} needs the {cli::qty(absent)}package{?s} {.pkg {absent}}.",
      i = "Run {.code install.packages({deparse(absent)})}."
    ))
  }
}

# A seed left out is taken from R's generator, so that set.seed() governs it.
check_seed <- function(seed) {
  if (is.null(seed)) sample.int(.Machine$integer.max, 1) else check_whole(seed, min = 0)
}

# A step whose error ends the call, unless gather_errors() is listing all that is wrong at once.
# Then its value is NULL.
tolerant <- function(code) withRestarts(code, pelagicmse_carry_on = function() NULL)

# The `value` of `code`, and the `errors` of its tolerant() steps.
gather_errors <- function(code) {
  errors <- list()
  value <- withCallingHandlers(tolerant(code), pelagicmse_error = function(e) {
    errors <<- c(errors, list(e))
    invokeRestart("pelagicmse_carry_on")
  })
  list(value = value, errors = errors)
}

# Text that cli must not take for a template.
verbatim <- function(x) gsub("([{}])", "\\1\\1", x)

# Without the colours and line breaks that are meant for a console.
plain_message <- function(condition) gsub("\n +", " ", cli::ansi_strip(conditionMessage(condition)))
