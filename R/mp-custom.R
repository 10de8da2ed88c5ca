#' Write your own procedure
#'
#' `management_procedure("custom", january = , mid_year = )` takes one R function for each
#' of the year's decisions. Each is called once a year with all replicates as vectors, so
#' write it with [pmin()], [pmax()] and [ifelse()].
#'
#' The limits and observations on this page are South African. For one stock, the functions return
#' `list(tac = )` or `list(f = )`, and [single_stock_rules] says what they see.
#'
#' @section Arguments of `management_procedure("custom")`:
#' * `january`: function of `obs`. It returns a list of `sardine_tac`, `anchovy_tac_initial`
#'   and `sardine_tab_initial`, in kt. With `areas = 2`, `sardine_tac_west` and
#'   `sardine_tac_south` take the place of `sardine_tac`. `Inf` is a TAB without limit.
#' * `mid_year` (optional): function of `obs` and `limits`, January's list as it came into
#'   force. It returns any of `anchovy_tac_revised`, `anchovy_tac_final`,
#'   `sardine_tab_revised`, `sardine_tab_final` and a topped-up sardine TAC. One left out
#'   keeps the limit before it, and none may be lower than that. `additional_bycatch` is the
#'   sardine taken in the additional season; by default, what the final TAB adds.
#' * `species`: `"both"`, or `"anchovy"` for a procedure that sets no sardine limits.
#' * `areas`, `adult_bycatch`: as in [management_procedure()]. The TABs that you return
#'   include any `adult_bycatch`.
#' * Any other argument is a control parameter. It is passed to whichever of your functions
#'   has an argument of that name. Prefer this to a global variable, which is read when the
#'   procedure runs, not when it is made.
#'
#' Either function may also return the logical vectors `sardine_exceptional` and
#' `anchovy_exceptional`. If neither does, the frequency of exceptional circumstances is
#' left out of the results.
#'
#' @section Observations:
#' `obs` is a list of `year` and the columns described in [recommend_tac()]. January's has
#' only what is known by then, and asking for anything else is an error. A survey that was missed
#' ([scenarios]) is `NA`.
#'
#' @section Memory:
#' [recent()] gives a rule the past years of any observation, of its own limits and of the catches.
#'
#' Do not keep them yourself, with `<<-` or in an environment: a year's advice would not have them.
#' If a rule does keep state in such variables, they are put back after every run, so that each
#' starts alike. A message names them, and [recommend_tac()] warns. A variable that cannot affect
#' the limits, such as a log, keeps what was written to it. State in files, options or a package is
#' not noticed.
#'
#' @section Failures:
#' An error in your function, or a limit that is missing, `NA` or negative, stops the run
#' and names the year and the replicate.
#'
#' So does a rule that mixes replicates, as `min()` in place of `pmin()` would. To find that, a
#' few replicates of the last year are decided again on their own. This is done only for
#' functions of plain arithmetic: one that might keep state, draw random numbers or have any
#' other effect is called just once for each decision. In tuning, those replicates take turns from
#' one trial to the next.
#'
#' @section Speed:
#' A rule of plain arithmetic is the fastest to run and to tune. To scan a range, [tune_mp()] calls
#' such a rule once for many values, with a control parameter that has a value for each replicate.
#' If the rule cannot take that, as with `if (share > 0.1)`, the values are tried one at a time.
#'
#' @name custom_procedures
#' @examples
#' fixed_share <- management_procedure(
#'   "custom",
#'   january = function(obs, share) {
#'     anchovy <- pmin(share * obs$anchovy_biomass, 300)
#'     list(
#'       sardine_tac = share * obs$sardine_biomass,
#'       anchovy_tac_initial = anchovy, sardine_tab_initial = 0.1 * anchovy
#'     )
#'   },
#'   mid_year = function(obs, limits) {
#'     list(anchovy_tac_revised = limits$anchovy_tac_initial + 50 * (obs$anchovy_recruits > 200))
#'   },
#'   share = 0.1, name = "fixed share"
#' )
#' run_mse(operating_model("omp17"), fixed_share, n_sim = 200, seed = 1)
NULL

# `rules` is the fishery_rules() whose settings and options it may have.
custom_procedure <- function(given, name, rules) {
  january <- given[["january"]]
  mid_year <- given[["mid_year"]]
  check_that(checkmate::check_function(january), "january")
  check_that(checkmate::check_function(mid_year, null.ok = TRUE), "mid_year")
  wanted <- c(parameter_formals(january, 1, "january"), parameter_formals(mid_year, 2, "mid_year"))
  fixed <- names(rules$defaults$custom)
  check_names(
    given, c("january", "mid_year", rules$options, fixed, names(wanted)),
    "a custom procedure or its functions"
  )
  absent <- setdiff(names(Filter(rlang::is_missing, wanted)), names(given))
  if (length(absent) > 0) abort("The procedure's functions need a value for {.arg {absent}}.")
  among <- function(names) given[names(given) %in% names]
  note_idle_parameters(names(among(names(wanted))), list(january, mid_year))
  new_procedure(
    "custom", name, rules, among(fixed), among(rules$options),
    january = january, mid_year = mid_year, parameters = among(names(wanted))
  )
}

# All of a user's procedure that can hold code.
rule_parts <- function(mp) mp[c("january", "mid_year", "parameters")]

# Without a model to tell, the fisheries that `mp` may be meant for. A user's functions show it by
# the limits and observations that they name.
likely_fisheries <- function(mp) {
  words <- if (mp$rule == "custom") words_of_rule(mp)
  named <- Filter(function(fishery) {
    any(c(limits_of(fishery), fishery$rules$january) %in% words)
  }, fisheries_of(mp))
  if (length(named) > 0) named[1] else fisheries_of(mp)
}

words_of_rule <- function(mp) {
  seen <- new.env()
  self_contained(rule_parts(mp), seen)
  code <- unlist(lapply(seen$pairs, function(pair) deparse(pair$original)))
  unlist(strsplit(as.character(code), "[^[:alnum:]_.]+"))
}

note_idle_parameters <- function(parameters, functions) {
  used <- unlist(lapply(Filter(is.function, functions), function(f) {
    c(all.names(body(f)), lapply(Filter(Negate(rlang::is_missing), as.list(formals(f))), all.names))
  }))
  # With any of these, a function can reach an argument without naming it.
  indirect <- c("environment", "get", "mget", "eval", "match.call", "sys.call", "UseMethod")
  idle <- if (!any(indirect %in% used)) setdiff(parameters, used)
  if (length(idle) > 0) warn_unused("The procedure's functions never use {.arg {idle}}.")
}

# The arguments of a user's function after the `n_fixed` that the package passes by position.
parameter_formals <- function(f, n_fixed, arg) {
  if (is.null(f)) {
    return(list())
  }
  arguments <- as.list(formals(f))
  if (length(arguments) < n_fixed && !"..." %in% names(arguments)) {
    abort("{.arg {arg}} must take {.arg {c('obs', 'limits')[seq_len(n_fixed)]}}.")
  }
  arguments[seq_along(arguments) > n_fixed & names(arguments) != "..."]
}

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
