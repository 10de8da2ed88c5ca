# The two questions to a user's procedure; see mp-decide.R and src/core/single_stock/user_rule.h.

limit_kinds <- c("tac", "f")

# A finite limit is never too large: the fleet takes what it can.
is_endless <- function(x, name) is.infinite(x)

single_ask_january <- function(mp, obs, n, announced, where, replay = NULL) {
  kinds <- sum(announced == "tac_initial", announced == "f_initial")
  out <- list()
  if (kinds == 0) {
    out <- call_decision(mp, "january", list(obs), where, replay)
    out <- check_decided(out, NULL, limit_kinds, n, mp, "january", where, is_endless)
  }
  if (kinds + length(out) != 1) {
    abort(
      "{.fn january} of procedure {.val {mp$name}} must return either {.field tac} or {.field f}, in
       {where(NA)}."
    )
  }
  out
}

single_ask_mid_year <- function(mp, obs, n, decided, january, announced, where, replay = NULL) {
  limits <- if (is.na(decided$f_initial[1])) {
    list(tac = decided$tac_initial)
  } else {
    list(f = decided$f_initial)
  }
  if (any(announced == names(limits))) {
    return(list())
  }
  out <- call_decision(mp, "mid_year", list(obs, strict_list(limits)), where, replay)
  check_decided(out, NULL, names(limits), n, mp, "mid_year", where, is_endless)
}
