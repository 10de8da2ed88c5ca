# Takes a user's procedure through the years of a simulation; see mp-decide.R for one decision.

# What a user's procedure meets on a model, which is the same in every run. The engine makes the
# tables that are `shown` at each decision, or those `with_memory` if the rule can look back.
rule_context <- function(om, announced) {
  fishery <- fishery_of(om)
  years <- projected_years(om)
  observed <- fishery$rules$observed(om)
  january <- intersect(observed, fishery$rules$january)
  previous <- previous_names(fishery)
  tables <- function(...) lapply(list(...), rlang::rep_named, list(TRUE))
  mid_year <- tables(obs = observed, decided = limits_of(fishery)[is_set_first(fishery)])
  list2env(parent = emptyenv(), list(
    years = years, previous = previous, recalled = recalled_names(fishery, om),
    shown = list(january = tables(obs = january), mid_year = mid_year),
    with_memory = list(mid_year = mid_year, january = tables(
      obs = january, decided = limits_of(fishery), late = setdiff(names(previous), january)
    )),
    announced = lapply(seq_along(years), function(y) announced_in(announced, y))
  ))
}

# The names of the limits that are announced in one row.
announced_in <- function(announced, row) names(announced)[!is.na(vapply(announced, `[`, 0, row))]

# The tables that the engine makes for `mp`. A rule of plain arithmetic that does not look back,
# whose `used` functions show that, gets only the mid-year observations that it names.
shown_to <- function(mp, context, used) {
  if (is.null(used) || "recent" %in% used) {
    return(context$with_memory)
  }
  shown <- context$shown
  obs <- shown$mid_year$obs
  named <- if (!is.null(mp$mid_year)) setdiff(fields_read(mp$mid_year), "year")
  if (all(named %in% names(obs))) shown$mid_year$obs <- obs[names(obs) %in% named]
  if (is.null(mp$mid_year)) shown$mid_year <- list()
  shown
}

fields_found <- new.env(parent = emptyenv())

# The names in `x$name` for the first argument of `f`, with NA if that is used in any other way.
fields_read <- function(f) {
  code <- list(formals(f), body(f))
  kept_value(fields_found, code, room = 100, {
    words <- c("", unlist(lapply(code, words_in)))
    at <- which(words == names(formals(f))[1])
    c(words[at + 1], if (any(words[at - 1] != "$") || "..." %in% names(formals(f))) NA)
  })
}

# The engine asks for each decision through `answer()`. `where(i)` names a replicate in the latest
# of them, and `reported()` has all that the procedure has returned for the first. The `replayed`
# replicates are checked in the last year, when they have drifted furthest apart.
rule_steps <- function(mp, engine, paired, n_trials) {
  model <- engine$model
  rules <- fishery_named(model$fishery)$rules
  context <- model$context
  n <- engine$n * n_trials
  recalls <- !is.null(paired$shown$january$late)
  replayed <- if (!is.null(paired$replayed)) paired$replayed(engine$n)
  mp <- callable(mp)
  memory <- simulated_memory(context$years[1], model$real_past, context$previous, model$opening)
  year <- january <- reported <- NULL
  where <- function(i) {
    which <- if (is.na(i)) "all replicates" else paste("replicate", engine$first - 1L + i)
    paste0("year ", year$year[1], ", ", which)
  }
  answer <- function(y, is_mid_year, shown) {
    if (!is_mid_year) year <<- list(year = rep.int(context$years[y], n))
    recall <- if (recalls) memory(shown, is_mid_year) else refuse_recall
    if (is_mid_year && is.null(mp$mid_year)) {
      return(NULL)
    }
    obs <- with_memory(c(year, shown$obs), context$years[y], n, context$recalled, recall)
    replay <- if (y == length(context$years)) replayed
    announced <- context$announced[[y]]
    out <- if (is_mid_year) {
      rules$ask_mid_year(mp, obs, n, shown$decided, january, announced, where, replay)
    } else {
      january <<- rules$ask_january(mp, obs, n, announced, where, replay)
    }
    reported <<- c(reported, lapply(out, `[`, 1L))
    out
  }
  list(answer = answer, where = where, reported = function() reported)
}

refuse_recall <- function(name, year) abort("Call {.fn recent} by its name, and not as a string.")
