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

# Whether the functions in the list `x` are built from those alone.
is_pure <- function(x) {
  seen <- new.env()
  parts <- self_contained(x, seen)
  # The user's own functions are judged one by one, from `seen`.
  is_inert <- function(x) {
    if (is.list(x)) {
      return(all(vapply(x, is_inert, TRUE)))
    }
    is.null(x) || is.atomic(x) || is_users_function(x)
  }
  is_inert(parts) && all(vapply(seen$pairs, function(pair) {
    used <- setdiff(outside_names(pair$original), pure_functions)
    own <- as.list(environment(pair$copy), all.names = TRUE)
    all(used %in% names(own)) && is_inert(own[used])
  }, TRUE))
}

# `together` is what decide(inputs) gave for all replicates.
check_alone <- function(together, decide, inputs, mp, stage, where) {
  n <- length(inputs[[1]][[1]])
  outputs <- names(Filter(function(x) is.numeric(x) && length(x) %in% c(1, n), as.list(together)))
  for (i in unique(round(seq(1, n, length.out = 8)))) {
    alone <- tryCatch(suppressWarnings(decide(only(inputs, i))), error = function(e) NULL)
    for (name in intersect(outputs, names(alone))) {
      both <- c(rep_len(together[[name]], n)[i], alone[[name]][1])
      if (isTRUE(abs(diff(both)) > 1e-8 * max(min(abs(both)), 1))) {
        abort(c(
          "{.fn {stage}} of procedure {.val {mp$name}} mixes up replicates.",
          x = paste(
            "In {where(i)}, {.field {name}} is {signif(both[1], 6)} with the others and",
            "{signif(both[2], 6)} alone."
          ),
          i = "Use pmin() and pmax(), not min() and max(); mean() and sum() mix replicates too."
        ))
      }
    }
  }
}
