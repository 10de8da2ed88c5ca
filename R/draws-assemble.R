# From the columns of several files to one table of parameters and one of history.

assemble_draws <- function(files, kind) {
  if (length(files) == 0) {
    return(NULL)
  }
  files <- with_stocks(files, names(kind$stocks))
  for (i in seq_along(files)) { # the stocks that share this file's `values`
    group <- Filter(function(file) file$group == files[[i]]$group, files)
    files[[i]]$served <- unique(unlist(lapply(group, function(file) file$table$stock)))
  }
  is_long <- vapply(files, function(file) "year" %in% names(file$table), TRUE)
  tables <- lapply(by_stocks(files[!is_long], "file"), stock_tables, kind)
  gather <- function(parts) rbindlist(parts, fill = TRUE)
  history <- gather(lapply(tables, `[[`, "history"))
  if (any(is_long)) {
    if (nrow(history) > 0) {
      note_unused("{.arg history} replaces the history that {.arg file} holds.")
    }
    history <- gather(lapply(by_stocks(files[is_long], "history"), function(same) {
      up_to_last_year(numbered(as.data.table(combine_files(same)$table), c("stock", "year")), same)
    }))
  }
  list(parameters = gather(lapply(tables, `[[`, "parameters")), history = history)
}

# A history that names no stock is of the only one that there is. Where no names are `fixed`, any
# file may name none.
with_stocks <- function(files, fixed) {
  stocks <- unique(unlist(lapply(files, function(file) file$table[["stock"]])))
  if (is.null(fixed)) stocks <- stocks %||% unnamed_stock
  lapply(files, function(file) {
    if (is.null(file$table[["stock"]])) {
      if (!(file$is_history || is.null(fixed)) || length(stocks) != 1) {
        abort(c(
          "{file$arg$label} has no column {.field stock}.",
          i = "Name its stock: {.code read_draws(list({c(fixed, stocks)[1]} = ...))}.",
          i = "For draws of another fishery, give {.arg fishery}."
        ))
      }
      file$table$stock <- rep(stocks, file$n)
    }
    file
  })
}

unnamed_stock <- "stock"

# The files in sets that have the same stocks.
by_stocks <- function(files, arg) {
  stocks <- lapply(files, function(file) sort(unique(file$table$stock)))
  all <- unlist(unique(stocks))
  if (anyDuplicated(all)) abort("{.arg {arg}} has {all[duplicated(all)][1]} more than once.")
  unname(split(files, match(stocks, stocks)))
}

numbered <- function(table, within) {
  if (!"draw" %in% names(table)) set(table, j = "draw", value = data.table::rowidv(table, within))
  if (data.table::uniqueN(table$draw) > file_limits$rows) abort("There are over a million draws.")
  whole_keys(table)
}

stock_tables <- function(files, kind) {
  layout <- draws_layout(kind)
  groups <- lapply(split(files, vapply(files, `[[`, 0L, "group")), function(group) {
    all <- combine_files(group)
    values <- group[[1]]$source$values
    values <- values[!names(values) %in% c("draw", "stock")]
    given <- stated_values(values, names(all$table), layout, all$n, all$arg, group[[1]]$served)
    replace(all, "table", list(c(all$table, given)))
  })
  all <- combine_files(unname(groups))
  table <- numbered(as.data.table(all$table), "stock")
  if (!kind$keeps_steepness) tolerant(derive_curves(table, all$arg))
  history <- long_history(table, names(table)[is_yearly(names(table), layout)])
  note_forecast(history, files)
  kept <- names(table)[names(table) %in% names(kind$specs) | is_seasonal(names(table), layout)]
  list(parameters = table[, kept, with = FALSE], history = up_to_last_year(history, files))
}

# Files with the same columns follow each other, and the others stand side by side.
combine_files <- function(files) {
  columns <- lapply(files, function(file) {
    own <- setdiff(names(file$table), c("draw", "stock"))
    sort(if (length(own) > 0) own else c("", names(file$unread)), method = "radix")
  })
  Reduce(join_files, lapply(unname(split(files, match(columns, columns))), Reduce, f = stack_files))
}

both_files <- function(a, b, table, iteration) {
  label <- paste(a$arg$label, "with", sub("^File ", "", b$arg$label))
  at <- place(label, headers = c(a$arg$headers, b$arg$headers))
  list(table = table, n = length(table$stock), iteration = iteration, arg = at)
}

stack_files <- function(a, b) {
  table <- as.list(rbind(as.data.table(a$table), as.data.table(b$table), fill = TRUE))
  key <- intersect(c("draw", "stock", "year"), names(table))
  repeats <- identical(a[c("table", "unread")], b[c("table", "unread")]) ||
    ("draw" %in% key && (anyNA(table$draw) || anyDuplicated(as.data.table(table[key]))))
  if (repeats) {
    abort(c(
      "{a$arg$label} and {b$arg$label} give the same draws of {table$stock[1]} more than once.",
      i = "If they are chains that each count from 1, name their draw column in {.arg ignore}."
    ))
  }
  both_files(a, b, table, c(a$iteration, b$iteration))
}

join_files <- function(a, b) {
  if (a$n != b$n) {
    abort("{a$arg$label} has {a$n} rows, but {b$arg$label} has {b$n}, so they cannot be paired.")
  }
  shared <- setdiff(intersect(names(a$table), names(b$table)), names(note_specs()))
  pairs <- Map(list, a$table[shared], b$table[shared])
  if (length(a$iteration) == a$n && length(b$iteration) == b$n) {
    pairs$Iter <- lapply(
      list(a$iteration, b$iteration), function(x) suppressWarnings(as.numeric(x))
    )
  }
  for (name in names(pairs)) {
    x <- pairs[[name]]
    row <- which(x[[1]] != x[[2]] | xor(is.na(x[[1]]), is.na(x[[2]])))[1]
    if (!is.na(row)) {
      abort(
        "{a$arg$label} and {b$arg$label} disagree on {.field {name}}, first in row
         {row_of(a$arg, row)}: {x[[1]][row]} and {x[[2]][row]}."
      )
    }
  }
  table <- c(a$table, b$table[setdiff(names(b$table), names(a$table))])
  both_files(a, b, table, a$iteration %||% b$iteration)
}

# From a column per series and year to a row per draw, stock and year.
long_history <- function(table, columns) {
  if (length(columns) == 0) {
    return(data.table())
  }
  years <- sort(unique(as.integer(sub(".*_", "", columns))))
  n <- nrow(table)
  values <- lapply(rlang::set_names(unique(family_of(columns))), function(name) {
    unlist(lapply(joined(name, years), function(column) table[[column]] %||% rep(NA_real_, n)))
  })
  history <- as.data.table(c(
    list(draw = table$draw, stock = table$stock, year = rep(years, each = n)), values
  ))
  # A stock's history may start later than another's.
  rows_at(history, which(Reduce(`|`, lapply(values, Negate(is.na)))))
}

last_year_of <- function(files) {
  min(unlist(lapply(files, function(file) file$source$last_year)), Inf)
}

up_to_last_year <- function(history, files) {
  if (nrow(history) == 0) history else rows_at(history, which(history$year <= last_year_of(files)))
}

# Stock Synthesis writes its forecast as further years of the history.
note_forecast <- function(history, files) {
  headers <- unlist(lapply(files, function(file) names(file$unread)))
  first <- min(
    as.numeric(sub(".*_", "", grep("^Fore(Catch|Recr)_[0-9]{4}$", headers, value = TRUE))), Inf
  )
  last <- min(max(history[["year"]], 0), last_year_of(files))
  if (last > first) {
    cli::cli_warn(c(
      "The history runs to {last}, but a forecast starts in {first}.",
      i = "Leave the forecast out with {.arg last_year}."
    ))
  }
}
