# From the arguments of read_draws() to the checked columns of each file.

# A list with an entry for each file: its `source`, the `stock` and `arg` that it was given under,
# and the `group` of files that share its options.
draw_sources <- function(file, history, options, stocks, arg) {
  entries <- c(
    list_sources(file, arg, stocks), if (!is.null(history)) list_sources(history, "history", stocks)
  )
  is_plain <- !vapply(entries, function(entry) inherits(entry$x, "pelagic_source"), TRUE)
  is_history <- startsWith(vapply(entries, `[[`, "", "arg"), "history")
  # A history shares only the names and units, which need not fit it.
  shared <- intersect(names(options), c("columns", "units", "first_year", "last_year", "ignore"))
  idle <- setdiff(
    names(options), c(if (any(is_plain)) shared, if (any(is_plain & !is_history)) names(options))
  )
  if (length(idle) > 0) {
    abort("{.arg {idle}} cannot be added to a {.fn data_source}; give {?it/them} inside that call.")
  }
  unlist(recursive = FALSE, lapply(seq_along(entries), function(i) {
    entry <- entries[[i]]
    own <- if (is_history[i]) options[shared] else options
    source <- do.call(as_source, c(list(entry$x, entry$arg), if (is_plain[i]) own))
    lapply(if (is.character(source$x)) source$x else list(source$x), function(x) {
      list(
        source = replace(source, "x", list(x)), stock = entry$stock, arg = entry$arg,
        group = if (is_plain[i]) 0L else i, is_history = is_history[i]
      )
    })
  }))
}

# `stocks` are the names that are allowed, or NULL for any.
list_sources <- function(x, arg, stocks, stock = "") {
  check_given(x, arg)
  if (!rlang::is_bare_list(x) && !(is.character(x) && any(names(x) %in% stocks))) {
    return(list(list(x = x, arg = arg, stock = stock)))
  }
  if (length(x) == 0) abort("{.arg {arg}} is an empty list.")
  unlist(recursive = FALSE, use.names = FALSE, Map(function(item, name) {
    if (!nzchar(name) || nzchar(stock)) {
      return(list_sources(unname_paths(item), arg, stocks, stock))
    }
    check_choice(name, stocks %||% name, paste0("names(", arg, ")"))
    list_sources(unname_paths(item), paste0(arg, "$", name), stocks, name)
  }, as.list(x), rlang::names2(x)))
}

unname_paths <- function(x) if (is.character(x)) unname(x) else x

# `kind` is a fishery_draws().
draws_layout <- function(kind, is_history = FALSE) {
  yearly <- lapply(kind$history_specs[history_series(kind$history_specs)], replace, "gaps", TRUE)
  extra <- c(rlang::rep_named(curve_columns, list(column(-Inf))), note_specs())
  specs <- if (is_history) kind$history_specs else utils::modifyList(kind$specs, extra)
  table_layout(
    specs, yearly,
    aliases = history_aliases[is_history], exact = names(extra), oldest = kind$oldest,
    age_hint = kind$age_hint, refused = kind$refused, seasonal = kind$seasonal
  )
}

# Each entry of `sources` with the checked columns of its file.
read_draw_files <- function(sources, kind) {
  files <- lapply(sources, function(entry) {
    layout <- draws_layout(kind, entry$is_history)
    input <- tolerant(read_columns(entry$source, layout, entry$arg))
    name <- if (is.data.frame(entry$source$x)) "your table" else basename(entry$source$x)
    if (!is.null(input)) {
      input$table <- check_draw_columns(input, entry, layout)
      c(entry[names(entry) != "arg"], input, name = name)
    }
  })
  groups <- vapply(sources, `[[`, 0L, "group")
  for (group in split(files, groups)) {
    if (all(lengths(group) > 0)) check_options_used(group[[1]]$source, group)
  }
  # Without one of its files, what a stock lacks cannot be told.
  if (all(lengths(files) > 0)) files
}

check_draw_columns <- function(input, entry, layout) {
  at <- input$arg
  table <- input$table
  keys <- entry$source$values[intersect(names(entry$source$values), c("draw", "stock"))]
  table <- c(table, stated_values(keys, names(table), layout, input$n, at))
  if (nzchar(entry$stock)) {
    table$stock <- check_text_column(
      table[["stock"]] %||% rep(entry$stock, input$n), entry$stock, "stock", at
    )
  }
  if ("format_version" %in% names(table)) {
    version <- check_column(
      table$format_version, layout$specs$format_version, "format_version", at, TRUE
    )
    check_format(list(format_version = max(version)), at, draws_format)
  }
  for (name in setdiff(names(table), names(note_specs()))) {
    checked <- tolerant(check_cells(table[[name]], spec_of(name, layout), name, at))
    table[[name]] <- checked %||% table[[name]]
  }
  key <- intersect(c("draw", "stock", "year"), names(table))
  if ("draw" %in% key) check_unique(table[key], key, at)
  table
}
