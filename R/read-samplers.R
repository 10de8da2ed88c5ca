# What samplers write: ADMB's binary .psv files, and the CSV files of CmdStan and rstan.

# A .psv file is a 32-bit count of parameters, and then each draw's doubles, all little-endian. Text
# separated by pipes has the same extension, but cannot start with so small a count.
psv_width <- function(file) readBin(file, "integer", 1, size = 4, endian = "little")

is_psv <- function(file) {
  tolower(tools::file_ext(file)) == "psv" && isTRUE(psv_width(file) %in% 1:65000)
}

psv_sheet <- function(source, label) {
  n <- psv_width(source$x)
  rows <- (file.size(source$x) - 4) / (8 * n)
  if (rows != round(rows)) {
    abort("{label} is cut short: it ends within draw {ceiling(rows)} of its {n} parameters.")
  }
  headers <- source$col_names %||% paste0("V", seq_len(n))
  if (length(headers) != n) {
    abort("{label} has {rows} draws of {n} parameters, but {.arg col_names} has {length(headers)}.")
  }
  check_rows(rows, NULL, label)
  values <- readBin(file_bytes(source$x)[-(1:4)], "double", n * rows, size = 8, endian = "little")
  columns <- lapply(seq_len(n), function(j) values[seq.int(j, by = n, length.out = rows)])
  list(headers = headers, columns = columns, label = label, kind = "psv")
}

is_stan_csv <- function(text) {
  grepl("^(#[^\r\n]*+\\R++)*+\"?lp__\"?,", substr(text, 1, 2e4), perl = TRUE)
}

# A setting from the comments at the top of the file, or NA.
stan_setting <- function(text, names) {
  top <- substr(text, 1, 2e4)
  pattern <- paste0("(?m)^#\\s*(?:", paste(names, collapse = "|"), ")\\s*=\\s*(\\S+)")
  regmatches(top, regexec(pattern, top, perl = TRUE))[[1]][2]
}

# Marks the header's `row` and the rows of `draws`. Chains may follow each other in one file.
without_warm_up <- function(grid, text) {
  first <- first_cells(grid)
  is_header <- first == "lp__"
  is_values <- nzchar(first) & !startsWith(first, "#") & !is_header
  ends <- which(grepl("^#\\s*Adaptation terminated", first))
  chain <- cumsum(is_header)
  number <- function(...) as.numeric(stan_setting(text, c(...)))
  thinned <- function(n) ceiling(n / fcoalesce(number("thin"), 1))
  # Without adaptation there is no line to end the warm-up. ADVI's first row is a mean.
  stated <- if (stan_setting(text, "save_warmup") %in% c("1", "true") &&
    !stan_setting(text, "algorithm") %in% "fixed_param") {
    fcoalesce(thinned(number("num_warmup", "warmup")), Inf)
  } else {
    as.numeric(stan_setting(text, "method") %in% "variational")
  }
  if (stan_setting(text, "method") %in% "optimize") {
    abort("{grid$label} holds the steps of a search for the mode, not draws.")
  }
  draws <- lapply(split(which(is_values), chain[is_values]), function(rows) {
    end <- ends[chain[ends] == chain[rows[1]]]
    if (length(end) > 0) rows[rows > end[1]] else rows[seq_along(rows) > stated]
  })
  check_stan_draws(grid$label, lengths(draws), sum(is_values), thinned(number("num_samples")))
  for (row in which(is_header)) {
    if (!identical(grid_row(grid, row), grid_row(grid, which(is_header)[1]))) {
      abort("{grid$label}, row {row}: has a header that differs from the first.")
    }
  }
  c(grid, list(row = which(is_header)[1], draws = unlist(draws, use.names = FALSE)))
}

check_stan_draws <- function(label, kept, n_rows, planned) {
  if (sum(kept) == 0) abort("{label} has no draws after its warm-up.")
  if (n_rows > sum(kept)) {
    note_unused("{label}: {n_rows - sum(kept)} row{?s} of warm-up left out, and {sum(kept)} kept.")
  }
  if (isTRUE(min(kept) < planned)) {
    cli::cli_warn("{label} has {min(kept)} of the {planned} draws that its run was to make.")
  }
}
