# R code that makes an object again, as lines of text.

value_code <- function(x) {
  if (is.data.frame(x)) {
    # After the first column, a value that is the same in every row is written once.
    short <- lapply(as.list(x)[-1], function(v) if (length(unique(v)) == 1) v[1] else v)
    return(call_code("data.frame", lapply(c(as.list(x)[1], short), value_code)))
  }
  withr::local_options(scipen = 0, OutDec = ".")
  code <- function(...) {
    control <- c("niceNames", "showAttributes", "keepInteger", "keepNA", ...)
    paste(trimws(deparse(x, 70, control = control), "right"), collapse = "\n")
  }
  # Where R has no long double, as on Apple silicon, it reads a long decimal inexactly. A
  # hexadecimal number is exact everywhere.
  decimal <- code()
  hexadecimal <- code("hexNumeric")
  tokens <- regmatches(decimal, gregexpr("[0-9]*[.]?[0-9]+(e[-+][0-9]+)?", decimal))[[1]]
  is_exact <- identical(str2lang(decimal), str2lang(hexadecimal)) &&
    identical(as.numeric(tokens), nearest_doubles(tokens)) &&
    !any(grepl("e[-+](0[89]|[1-9])", tokens))
  if (is_exact) decimal else hexadecimal
}

# `arguments` is a list of code, named where the call names them.
call_code <- function(f, arguments) {
  labels <- rlang::names2(arguments)
  odd <- nzchar(labels) & make.names(labels) != labels
  labels[odd] <- vapply(labels[odd], value_code, "")
  parts <- paste0(labels, ifelse(nzchar(labels), " = ", ""), unlist(arguments))
  line <- paste0(f, "(", toString(parts), ")")
  if (nchar(line) <= 66 && !grepl("\n", line)) {
    return(line)
  }
  paste0(f, "(\n", paste0("  ", gsub("\n", "\n  ", parts), collapse = ",\n"), "\n)")
}

values_code <- function(...) lapply(c(...), value_code)

# `number` tells apart the files that several models need.
model_code <- function(om, number = NULL) {
  own <- fishery_of(om)$model$arguments(om)
  stored <- sprintf("read_draws(\"draws%s.csv\")", toString(number))
  call_code("operating_model", c(
    values_code(
      list(om$framework), own[names(own) != "draws"], changed_settings(om),
      Filter(length, list(known = fishery_of(om)$model$own_known(om)))
    ),
    if ("draws" %in% names(own)) list(draws = stored)
  ))
}

procedure_code <- function(mp, number = NULL) {
  rules <- maker_of(mp)$rules
  always <- if (mp$rule == "constant_catch") names(rules$controls)
  shown <- mp$settings[names(mp$settings) %in% c(names(changed_constants(mp)), always)]
  is_own <- mp$rule == "custom"
  parts <- if (is_own) rule_parts(portable_procedure(mp))
  is_absent <- names(parts) %in% c("january", "mid_year") & lengths(parts) == 0
  call_with_parts(
    "management_procedure", values_code(list(mp$rule), shown), parts[!is_absent],
    values_code(if (is_own) chosen_options(mp), if (mp$name != mp$rule) list(name = mp$name))
  )
}

list_code <- function(items, code) call_code("list", Map(code, items, seq_along(items)))

# Arguments of a run or a search, each as code.
arguments_code <- function(arguments) {
  Map(function(x, name) {
    if (name == "statistics") {
      call_with_parts("list", NULL, x)
    } else if (name == "risk" && is.list(x)) {
      limits_code(x)
    } else {
      value_code(x)
    }
  }, arguments, names(arguments))
}

limits_code <- function(limits) {
  code <- lapply(limits, function(x) {
    # What a run has anyway goes by its name there.
    given <- if (is.null(usual_name(x))) limit_choices(x) else list(statistic = usual_name(x))
    if (identical(given$statistic, "risk")) given$statistic <- NULL
    is_code <- vapply(given, is.function, TRUE)
    before <- values_code(list(x$limit, x$stock), given[!is_code & names(given) != "stock"])
    call_with_parts("risk_limit", before, given[is_code])
  })
  names <- vapply(limits, `[[`, "", "name", USE.NAMES = FALSE)
  is_usual <- vapply(limits, function(x) identical(x$name, usual_name(x)), TRUE)
  names(code) <- replace(names, is_usual | duplicated(names), "")
  call_code("list", code)
}

# The script leaves the object in `x`.
rerun_code <- function(x) {
  script <- function(om, mp, f, arguments) {
    defaults <- formals(getExportedValue("pelagicmse", f))
    given <- arguments[lengths(arguments) > 0 | lengths(defaults[names(arguments)]) > 0]
    call <- call_code(f, c(list("om", "mp"), arguments_code(given)))
    c("library(pelagicmse)", paste("om <-", om), paste("mp <-", mp), paste("x <-", call))
  }
  search <- function(s, f) {
    om <- if (rlang::is_bare_list(s$om)) list_code(s$om, model_code) else model_code(s$om)
    script(om, procedure_code(s$mp), f, c(s$arguments, seed = s$seed))
  }
  run <- function(om, f, ...) {
    res <- first_result(x)
    measures <- res[["measures"]]
    measures$risk <- countable(measures$risk, models_of(x))
    arguments <- c(list(...), res[c("n_sim", "seed", "keep")], measures)
    # The random numbers of a user's functions depend on where a run is cut.
    if (res$chunk_size != usual_chunk_size) arguments$chunk_size <- as.double(res$chunk_size)
    is_tuned <- lengths(lapply(res$procedures, fresh_checks)) > 0
    c(script(om, list_code(res$procedures, procedure_code), f, arguments), if (any(is_tuned)) c(
      "# The procedures have their tuned values, but no record of their tuning. So the numbers are",
      "# the same, but a verdict that rests on fresh replicates or the worst model may be kinder."
    ))
  }
  switch(class(x)[1],
    pelagic_result = run(model_code(x$om), "run_mse"),
    pelagic_grid = run(
      list_code(models_of(x), model_code), "run_grid", weights = unname(x$weights),
      base = x[["base"]]
    ),
    pelagic_mp = search(x$tuning, "tune_mp"),
    pelagic_trade_off = search(search_behind(x, "x"), "trade_off_curve"),
    pelagic_reference = c(
      "library(pelagicmse)", paste("om <-", model_code(x$om)),
      paste("x <-", reference_code(x, "om"))
    )
  )
}

reference_code <- function(points, om) {
  call_code("reference_points", c(om, values_code(Filter(length, reference_arguments(points)))))
}
