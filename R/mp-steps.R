# Takes a user's procedure through the years of a simulation; see mp-decide.R for one decision.

# What a user's procedure meets on a model, which is the same in every run. It is shown only the
# observations of `january`, `mid_year` or the year before (`late`), and the limits that stand.
rule_context <- function(om, announced) {
  fishery <- fishery_of(om)
  years <- projected_years(om)
  observed <- observed_on(om)
  january <- intersect(observed, fishery$rules$january)
  previous <- previous_names(fishery)
  list(
    years = years, previous = previous, recalled = recalled_names(fishery, om), january = january,
    mid_year = observed, late = setdiff(names(previous), january),
    first_limits = limits_of(fishery)[is_set_first(fishery)],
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
  january <- reported <- NULL
  answer <- function(y, is_mid_year, shown) {
    year <- context$years[y]
    seen <- shown$seen[if (is_mid_year) context$mid_year else context$january]
    limits <- if (is_mid_year) shown$limit[context$first_limits] else shown$limit
    recall <- memory(seen, limits, shown$seen[context$late], is_mid_year)
    if (is_mid_year && is.null(asker$mp$mid_year)) {
      return(NULL)
    }
    asker$seed <<- seeds[2 * y - !is_mid_year]
    asker$where <<- function(i) {
      which <- if (is.na(i)) "all replicates" else paste("replicate", engine$first - 1L + i)
      paste0("year ", year, ", ", which)
    }
    seen <- c(list(year = rep.int(year, engine$n)), seen)
    obs <- with_memory(seen, year, engine$n, context$recalled, recall)
    out <- if (is_mid_year) {
      rules$ask_mid_year(asker, obs, context$announced[[y]], limits, january)
    } else {
      january <<- rules$ask_january(asker, obs, context$announced[[y]])
    }
    reported <<- c(reported, lapply(out, `[`, 1L))
    out
  }
  list(answer = answer, where = function(i) asker$where(i), reported = function() reported)
}
