# A rule with min() in place of pmin() runs without complaint, but gives each replicate a limit
# that depends on the others, and is not the rule that recommend_tac() would apply. Deciding a few
# replicates again on their own shows that.

# Only a procedure built from these is called again, as any other could have side effects, keep
# a memory of past years or draw random numbers.
pure_functions <- c(
  "{", "(", "<-", "=", "if", "for", "function", "return", "switch", "stop", "stopifnot", "$", "$<-",
  "[", "[<-", "[[", "[[<-", "+", "-", "*", "/", "^", "%%", "%/%", "%in%", ":", "<", "<=", ">", ">=",
  "==", "!=", "!", "&", "&&", "|", "||", "abs", "all", "any", "approx", "as.numeric", "c", "cbind",
  "ceiling", "data.frame", "exp", "findInterval", "floor", "ifelse", "is.na", "is.null", "length",
  "list", "log", "mapply", "max", "mean", "median", "min", "numeric", "plogis", "pmax", "pmin",
  "prod", "quantile", "range", "rep", "round", "rowMeans", "rowSums", "sapply", "sd", "seq_along",
  "seq_len", "signif", "sqrt", "sum", "unlist", "vapply", "weighted.mean", "which", "pi", "T", "F",
  "recent", "apply", "colMeans", "colSums", "cumsum", "diff", "matrix", "max.col", "ncol", "nrow",
  "rev", "rle", "t", "%*%"
)

# A rule that goes through its replicates one by one expects one value of each parameter.
pure_loops <- c("for", "apply", "mapply", "sapply", "vapply")

is_pure <- function(x) !is.null(pure_parts(x))

# Those of them that the functions in the list `x` use, or NULL if they use anything else.
pure_parts <- function(x) {
  seen <- new.env()
  parts <- self_contained(x, seen)
  # The user's own functions are judged one by one, from `seen`.
  is_inert <- function(x) {
    if (is.list(x)) {
      return(all(vapply(x, is_inert, TRUE)))
    }
    is.null(x) || is.atomic(x) || is_users_function(x)
  }
  names <- lapply(seen$pairs, function(pair) outside_names(pair$original))
  are_pure <- Map(function(pair, used) {
    used <- used[!used %in% pure_functions]
    own <- as.list(environment(pair$copy), all.names = TRUE)
    all(used %in% names(own)) && is_inert(own[used])
  }, seen$pairs, names)
  if (is_inert(parts) && all(unlist(are_pure))) pure_functions[pure_functions %in% unlist(names)]
}

# The eight replicates, among `n`, that are decided again; or the one whose `turn` it is.
replayed_rows <- function(n, turn = 0:7) unique(round(1 + (n - 1) * (turn %% 8) / 7))

# `together` is what all `n` replicates were given, and `decide(i)` is what one gets alone.
check_alone <- function(together, decide, n, rows, mp, stage, where) {
  mixed <- suppressWarnings(first_found(rows, function(i) first_gap(together, decide(i), i, n)))
  if (!is.null(mixed)) {
    abort(c(
      "{.fn {stage}} of procedure {.val {mp$name}} mixes up replicates.",
      x = paste(
        "In {where(mixed$i)}, {.field {mixed$name}} is {mixed$both[1]} with the others and",
        "{mixed$both[2]} alone."
      ),
      i = "Use pmin() and pmax(), not min() and max(); mean() and sum() mix replicates too."
    ))
  }
}

# The `name` of a limit that replicate `i` of `n` has another value of `alone`, and `both` values.
first_gap <- function(together, alone, i, n) {
  for (name in names(alone)) {
    all <- .subset2(together, name)
    if (is.numeric(all) && any(length(all) == c(1, n))) {
      both <- c(all[min(i, length(all))], .subset2(alone, name)[1])
      if (any(abs(both[2] - both[1]) > 1e-8 * max(min(abs(both)), 1), na.rm = TRUE)) {
        return(list(i = i, name = name, both = signif(both, 6)))
      }
    }
  }
}

# The first f(item) that is not NULL. An item that fails is passed over.
first_found <- function(items, f) {
  for (item in items) {
    found <- tryCatch(f(item), error = function(e) NULL)
    if (!is.null(found)) {
      return(found)
    }
  }
}
