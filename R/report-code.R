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
  if (carries_objects(rule_parts(portable_procedure(mp)))) {
    return(sprintf("load_mse(\"procedure%s.rds\")", toString(number)))
  }
  rules <- maker_of(mp)$rules
  always <- if (mp$rule == "constant_catch") names(rules$controls)
  shown <- mp$settings[names(mp$settings) %in% c(names(changed_constants(mp)), always)]
  own <- if (mp$rule == "custom") {
    functions <- Filter(Negate(is.null), mp[c("january", "mid_year")])
    c(functions, mp$parameters, chosen_options(mp))
  }
  call_code("management_procedure", values_code(
    list(mp$rule), shown, own, if (mp$name != mp$rule) list(name = mp$name)
  ))
}

list_code <- function(items, code) call_code("list", Map(code, items, seq_along(items)))

# `path` is a format for the list that holds them in the saved object.
statistics_code <- function(statistics, path) {
  if (carries_objects(statistics)) {
    paste0(sprintf(path, "load_mse(\"saved.rds\")"), "$statistics")
  } else if (!is.null(statistics)) {
    call_code("list", lapply(statistics, value_code))
  }
}

# The script leaves the object in `x`.
rerun_code <- function(x) {
  script <- function(om, mp, f, arguments, path) {
    defaults <- formals(getExportedValue("pelagicmse", f))
    given <- arguments[lengths(arguments) > 0 | lengths(defaults[names(arguments)]) > 0]
    code <- values_code(given[names(given) != "statistics"])
    code$statistics <- statistics_code(given[["statistics"]], path)
    call <- call_code(f, c(list("om", "mp"), code))
    c("library(pelagicmse)", paste("om <-", om), paste("mp <-", mp), paste("x <-", call))
  }
  search <- function(s, f, path) {
    om <- if (rlang::is_bare_list(s$om)) list_code(s$om, model_code) else model_code(s$om)
    script(om, procedure_code(s$mp), f, c(s$arguments, seed = s$seed), paste0(path, "$arguments"))
  }
  run <- function(res, om, f, path, ...) {
    procedures <- list_code(res$procedures, procedure_code)
    arguments <- c(list(...), res[c("n_sim", "seed", "keep")], res[["measures"]])
    # The random numbers of a user's functions depend on where a run is cut.
    if (res$chunk_size != usual_chunk_size) arguments$chunk_size <- as.double(res$chunk_size)
    script(om, procedures, f, arguments, paste0(path, "$measures"))
  }
  switch(class(x)[1],
    pelagic_result = run(x, model_code(x$om), "run_mse", "%s"),
    pelagic_grid = run(
      x$results[[1]], list_code(lapply(x$results, `[[`, "om"), model_code), "run_grid",
      "%s$results[[1]]", weights = unname(x$weights)
    ),
    pelagic_mp = search(x$tuning, "tune_mp", "%s$tuning"),
    pelagic_trade_off = search(search_behind(x, "x"), "trade_off_curve", "attr(%s, \"search\")")
  )
}
