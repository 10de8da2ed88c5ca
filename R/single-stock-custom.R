# The two decisions of a user's procedure; see mp-decide.R.

limit_kinds <- c("tac", "f")

# A finite limit is never too large: the fleet takes what it can.
is_endless <- function(x, name) is.infinite(x)

single_decide_january <- function(mp, obs, seen, announced, where, replay = FALSE) {
  n <- length(seen[[1]])
  none <- rlang::rep_named(names(announced), list(rep(NA_real_, n)))
  kind <- limit_kinds[!is.na(announced[aged(limit_kinds, "initial")])]
  out <- list()
  if (length(kind) == 0) {
    out <- call_decision(mp, "january", list(obs), where, replay)
    out <- check_decided(out, NULL, limit_kinds, n, mp, "january", where, is_endless)
    kind <- names(out)
  }
  if (length(kind) != 1) {
    abort(
      "{.fn january} of procedure {.val {mp$name}} must return either {.field tac} or {.field f}, in
       {where(NA)}."
    )
  }
  decision <- list(limit = none, set_by = none, notes = list(), kind = kind)
  decide(decision, aged(kind, "initial"), out[[kind]] %||% 0, announced)
}

single_decide_mid_year <- function(mp, obs, decision, announced, where, replay = FALSE) {
  kind <- decision$kind
  initial <- aged(kind, "initial")
  limits <- rlang::set_names(decision$limit[initial], kind)
  out <- list()
  if (!is.null(mp$mid_year) && is.na(announced[[kind]])) {
    out <- call_decision(mp, "mid_year", list(obs, limits), where, replay)
    out <- check_decided(out, NULL, kind, length(limits[[1]]), mp, "mid_year", where, is_endless)
  }
  set_by <- if (length(out) > 0) "user" else constraints[decision$set_by[[initial]][1] + 1]
  decide(decision, kind, out[[kind]] %||% limits[[kind]], announced, set_by)
}
