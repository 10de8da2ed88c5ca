#' Write your own procedure
#'
#' To test a rule that is not built in, write an R function for each of the year's decisions, and
#' pass them to `management_procedure("custom", january = , mid_year = )`. The result can be
#' simulated, tuned and used for advice like any other procedure.
#' `vignette("own-procedure", package = "pelagicmse")` builds one step by step.
#'
#' Each function is called once a year for all the replicates (simulated futures) together, so every
#' observation is a vector with a value for each replicate. Write it with [pmin()], [pmax()] and
#' [ifelse()], which work on each element, in place of `min()`, `max()` and `if`.
#'
#' The limits and observations on this page are the South African ones: total allowable catches
#' (TACs), and the total allowable bycatch (TAB) of sardine, all in thousand tonnes.
#' [management_procedure()] explains their initial, revised and final stages. For one stock, the
#' functions return `list(tac = )` or, for a fishing mortality, `list(f = )`, and
#' [single_stock_rules] says what they see.
#'
#' @section Arguments of `management_procedure("custom")`:
#' * `january` is a function of `obs`, the observations. It returns a list of `sardine_tac`,
#'   `anchovy_tac_initial` and `sardine_tab_initial`. With `areas = 2`, it returns
#'   `sardine_tac_west` and `sardine_tac_south` in place of `sardine_tac`. A TAB of `Inf` puts no
#'   limit on bycatch.
#' * `mid_year` is optional, and is called after the recruit survey. It is a function of `obs` and
#'   `limits`, which is January's list as it came into force. It returns a list of any of
#'   `anchovy_tac_revised`, `anchovy_tac_final`, `sardine_tab_revised`, `sardine_tab_final` and a
#'   raised sardine TAC. A limit that you leave out stays at the one before it, and no limit may be
#'   lower than the one before it. The list may also have `additional_bycatch`, the sardine taken in
#'   the additional season for anchovy. By default, that is what the final TAB adds to the revised
#'   one.
#' * `species` is the string `"both"`, or `"anchovy"` for a procedure that sets no sardine limits.
#' * `areas` and `adult_bycatch` are as in [management_procedure()]. The TABs that you return must
#'   include any `adult_bycatch`.
#' * Any other argument is a *control parameter*, a value that you may want to vary or to tune. It
#'   is passed to whichever of your functions has an argument of that name. Prefer this to a global
#'   variable, which is read when the procedure runs, and so may have changed since you made it. A
#'   procedure from [tune_mp()] keeps the values of the outside objects that it was tuned with.
#'
#' Either function may also return the logical vectors `sardine_exceptional` and
#' `anchovy_exceptional`, to mark the replicates in which your rule declares exceptional
#' circumstances, its emergency response to a low biomass. If neither does, the frequency of
#' exceptional circumstances is left out of the results.
#'
#' @section Observations:
#' `obs` is a list of the `year` and the observations that are described in [recommend_tac()], such
#' as `obs$sardine_biomass`. In January it has only what is known by then, and asking for anything
#' else is an error. A survey that was missed (see [scenarios]) is `NA`.
#'
#' @section Memory:
#' Use [recent()] to look back at any observation, at the rule's own limits or at the catches.
#'
#' Do not keep past values yourself, with `<<-` or in an environment, because real advice is worked
#' out one year at a time and would not have them. If the limits depend on a variable that the rule
#' writes to, it is reset after every run, so that each run starts alike. A message names it, and
#' [recommend_tac()] gives a warning. A variable that does not affect the limits, such as a log,
#' keeps what was written to it, unless the run was on workers or the same list or environment holds
#' state. Values that are kept in files, in options or inside a package are not reset.
#'
#' @section Random numbers:
#' A rule may draw random numbers, for example to imitate the error of an assessment. Draw one for
#' each replicate, as in `rnorm(length(obs$year))`. They follow the run's `seed`, and are the same
#' on any number of threads or workers, and in every trial of a tuning. Each part of a run has its
#' own, so they can change with `n_sim` and `chunk_size`. R's own random numbers are left as they
#' were.
#'
#' @section Failures:
#' The run stops if your function gives an error, or returns a limit that is missing, `NA` or
#' negative. The message names the year and the replicate.
#'
#' @section The check for mixed replicates:
#' A rule mixes replicates if one replicate's limit depends on the others, as it does with `min()`
#' in place of `pmin()`. Such a rule is not the one that would give the advice, and its risk is
#' wrong, so the run stops.
#'
#' The package finds this by calling your functions again after the run. For each decision of each
#' year, it decides one or more replicates without the others, and compares the limits. A difference
#' of over 0.1% is an error. The later parts of a run, and the later trials of a tuning, each check
#' a seventh of the decisions. This is a sample, so it can miss mixing in a branch that very few
#' replicates take.
#'
#' The extra calls leave no trace. Variables and random numbers are put back, and nothing is
#' printed. R's usual ways to write a file, such as `cat()`, `writeLines()`, `write.csv()`,
#' `saveRDS()` and `file()`, write nothing. Other effects cannot be undone, such as drawing a plot,
#' running a program, or writing with another package's function or a name that has `::` in it.
#'
#' A message says so if the check cannot be made. That happens if the rule reads back a file that it
#' writes, or if the random numbers that one replicate gets depend on the others, as with `rpois()`
#' on a survey. In a rule that draws random numbers or keeps state, each replicate has to stay in
#' its row. The check then misses a short vector that R recycles down the rows, as in `recent(obs,
#' "biomass", 2) * c(0.25, 0.75)`, so weigh years with `%*%`.
#'
#' To switch the check off, for rules and statistics alike, set `options(pelagicmse.check_mixing =
#' FALSE)`. A rule that writes to variables is then still called again, to tell its logs from its
#' state.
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
    given, c("january", "mid_year", names(rules$options), fixed, names(wanted)),
    "a custom procedure or its functions"
  )
  absent <- setdiff(names(Filter(rlang::is_missing, wanted)), names(given))
  if (length(absent) > 0) abort("The procedure's functions need a value for {.arg {absent}}.")
  among <- function(names) given[names(given) %in% names]
  note_idle_parameters(names(among(names(wanted))), list(january, mid_year))
  new_procedure(
    "custom", name, rules, among(fixed), among(names(rules$options)),
    january = january, mid_year = mid_year, parameters = among(names(wanted))
  )
}

# All of a user's procedure that can hold code or lead to it, as one named list.
rule_parts <- function(mp) c(mp[c("january", "mid_year")], mp$parameters)

with_rule_parts <- function(mp, parts) {
  mp[c("january", "mid_year")] <- parts[1:2]
  replace(mp, "parameters", list(replace(mp$parameters, seq_along(mp$parameters), parts[-(1:2)])))
}

# A procedure that can be stored, hashed or sent to a worker.
portable_procedure <- function(mp) {
  if (mp$rule == "custom") with_rule_parts(mp, self_contained(rule_parts(mp))) else mp
}

# The control parameters that one of a user's functions takes.
arguments_for <- function(mp, stage) {
  mp$parameters[names(mp$parameters) %in% names(formals(mp[[stage]]))]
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
