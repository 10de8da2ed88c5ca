# Takes a user's procedure through the years of a simulation; see mp-decide.R for one decision.

# What a user's procedure meets on a model, which is the same in every run. The engine makes the
# tables that are `shown` at each decision: what has been `seen` since the last, the `limits` that
# stand, and the `late` values of the year before.
rule_context <- function(om, announced) {
  fishery <- fishery_of(om)
  years <- projected_years(om)
  observed <- observed_on(om)
  january <- intersect(observed, fishery$rules$january)
  previous <- previous_names(fishery)
  limits <- limits_of(fishery)
  tables <- function(...) lapply(list(...), rlang::rep_named, list(TRUE))
  list(
    years = years, previous = previous, recalled = recalled_names(fishery, om),
    shown = list(
      january = tables(seen = january, limits = limits, late = setdiff(names(previous), january)),
      mid_year = tables(seen = setdiff(observed, january), limits = limits[is_set_first(fishery)])
    ),
    announced = lapply(seq_along(years), function(y) announced_in(announced, y))
  )
}

# The names of the limits that are announced in one row.
announced_in <- function(announced, row) names(announced)[!is.na(vapply(announced, `[`, 0, row))]

# The engine asks for each decision through `answer()`, and each has one of the `seeds`. `where(i)`
# names a replicate in the latest of them, and `reported()` has all that the procedure has returned
# for the first.
rule_steps <- function(mp, engine, watch, seeds) {
  model <- engine$model
  rules <- fishery_named(model$fishery)$rules
  context <- model$context
  memory <- simulated_memory(context$years[1], model$real_past, context$previous, model$opening)
  asker <- list(mp = unclass(mp), watch = watch)
  seen <- january <- reported <- forecast <- NULL
  now <- rlang::env()
  answer <- function(y, is_mid_year, shown) {
    year <- context$years[y]
    seen <<- c(if (is_mid_year) seen else list(year = rep.int(year, engine$n)), shown$seen)
    recall <- memory(shown, is_mid_year)
    now$year <- year
    if (!is_mid_year) forecast <<- lazy_forecast(engine, year, now)
    if (is_mid_year && is.null(asker$mp$mid_year)) {
      return(NULL)
    }
    asker$seed <<- seeds[2 * y - !is_mid_year]
    asker$where <<- function(i) {
      which <- if (is.na(i)) "all replicates" else paste("replicate", engine$first - 1L + i)
      paste0("year ", year, ", ", which)
    }
    obs <- with_memory(seen, year, engine$n, context$recalled, recall, forecast)
    out <- if (is_mid_year) {
      rules$ask_mid_year(asker, obs, context$announced[[y]], shown$limits, january)
    } else {
      january <<- rules$ask_january(asker, obs, context$announced[[y]])
    }
    reported <<- c(reported, lapply(out, `[`, 1L))
    out
  }
  list(
    answer = answer, where = function(i) asker$where(i), reported = function() reported,
    end = function() now$year <- NULL
  )
}

# Few rules forecast, so the engine is asked only if one does. That must be while it is `now` in
# that `year`, and the answer is kept for any call that is made again.
lazy_forecast <- function(engine, year, now) {
  model <- engine$model
  make <- fishery_named(model$fishery)$memory$forecast
  force(year)
  kept <- NULL
  if (!is.null(make)) {
    function() {
      if (is.null(kept)) {
        if (!identical(now$year, year)) abort("The {.arg obs} of {year} can no longer forecast.")
        draws <- (engine$first + seq_len(engine$n) - 2L) %% model$n_draws + 1L
        kept <<- make(engine_recall(engine$pointer), model, year, draws)
      }
      kept
    }
  }
}
