# The two questions to a user's procedure; see mp-decide.R and src/core/single_stock/user_rule.h.

limit_kinds <- c("tac", "f")

# A finite limit is never too large: the fleet takes what it can.
is_endless <- function(x, name) is.infinite(x)

single_ask_january <- function(asker, obs, announced) {
  kinds <- sum(announced == "tac_initial", announced == "f_initial")
  out <- list()
  if (kinds == 0) out <- decide(asker, "january", list(obs), NULL, limit_kinds, is_endless)
  if (kinds + length(out) != 1) {
    abort(
      "{.fn january} of procedure {.val {asker$mp$name}} must return either {.field tac} or
       {.field f}, in {asker$where(NA)}."
    )
  }
  out
}

single_ask_mid_year <- function(asker, obs, announced, decided, january) {
  limits <- if (is.na(decided$f_initial[1])) {
    list(tac = decided$tac_initial)
  } else {
    list(f = decided$f_initial)
  }
  if (any(announced == names(limits))) {
    return(list())
  }
  decide(asker, "mid_year", list(obs, strict_list(limits)), NULL, names(limits), is_endless)
}
