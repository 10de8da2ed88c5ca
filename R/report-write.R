#' Write a working-group document
#'
#' Turns a run, grid, tuned procedure or trade-off curve into a report: its performance with
#' standard errors, figures, control parameters, assumptions, where the draws came from, and
#' the code to rerun it. Advice from [recommend_tac()] gets a short document of its own. Names
#' that you typed stay text. It needs the rmarkdown package and pandoc.
#'
#' @section Your own version:
#' The documents are R Markdown templates. Copy one with
#' `rmarkdown::draft("mine.Rmd", "report", "pelagicmse")` (or `"advice"`), edit it, and knit it
#' or pass it as `template`. It takes its parts from `report_content()`.
#'
#' @param x Object from [run_mse()], [run_grid()], [tune_mp()], [trade_off_curve()] or
#'   [recommend_tac()].
#' @param file String: a path ending in `.html` (one self-contained file) or `.docx`.
#' @param title String, or `NULL` for the usual one.
#' @param template String: the path of your copy of the template, or `NULL`.
#' @return `write_report()`: `file`, invisibly. `report_content()`: a list of the `title`; the
#'   `figures`, which are ggplots named by their captions; and, as Markdown, the `summary`,
#'   `results`, `procedures`, `assumptions`, `draws` and `rerun`. Advice has `observations` in
#'   place of figures, assumptions and draws.
#' @examples
#' procedures <- list(management_procedure("omp04"), management_procedure("no_catch"))
#' result <- run_mse(operating_model("omp17"), procedures, n_sim = 200, seed = 1)
#' cat(report_content(result)$rerun)
#' if (interactive()) browseURL(write_report(result, tempfile(fileext = ".html")))
#' @export
write_report <- function(x, file, title = NULL, template = NULL) {
  kind <- report_kind(x)
  extension <- check_output(file, c("html", "docx"))
  title <- or_null(check_string)(title, "title") %||% report_titles[[kind]]
  require_packages("rmarkdown", "Writing a report")
  if (!rmarkdown::pandoc_available()) {
    abort("Writing a report needs the program pandoc, which comes with RStudio.")
  }
  if (!is.null(template)) check_input(template, "template")
  # The package's own folder may be read-only, so its template is knitted from a copy.
  folder <- withr::local_tempdir()
  source <- template %||% file.path(folder, "report.Rmd")
  if (is.null(template)) {
    tryCatch(
      write_bytes(file_bytes(template_path(kind)), source),
      pelagicmse_write_failed = function(e) refuse_write(file, e$parent)
    )
  }
  options <- list(pandoc_args = c("--metadata", paste0("title=", title)))
  if (extension == "docx" && !any(grepl("^ +reference_docx:", readLines(source, warn = FALSE)))) {
    options$reference_docx <- system.file("rmarkdown", "styles.docx", package = "pelagicmse")
  }
  withr::local_options(knitr.duplicate.label = "allow") # for a call from within another document
  made <- with_whole_parts(file, rmarkdown::render(
    source, paste0(if (extension == "html") "html" else "word", "_document"),
    output_file = paste0("report.", extension), output_dir = folder, output_options = options,
    params = list(x = x), envir = new.env(parent = globalenv()), quiet = TRUE
  ))
  write_bytes(file_bytes(made), file)
}

# A document is made from temporary files. If its text is cut short R only warns, and if a figure
# is, R says nothing.
with_whole_parts <- function(file, render) {
  before <- knitr::opts_chunk$get("fig.process")
  on.exit(knitr::opts_chunk$set(fig.process = before))
  knitr::opts_chunk$set(fig.process = function(path) {
    is_png <- endsWith(path, ".png") && file.exists(path)
    if (is_png && length(grepRaw("IEND", utils::tail(file_bytes(path), 8))) == 0) refuse_write(file)
    path
  })
  withCallingHandlers(
    render,
    warning = function(w) {
      if (rlang::is_call(conditionCall(w), "close.connection")) refuse_write(file, w)
    },
    error = function(e) {
      if (!inherits(e, "pelagicmse_error")) {
        abort("{.file {file}} could not be made, and is unchanged.", parent = e)
      }
    }
  )
}

report_titles <- c(
  result = "Simulation test of management procedures", grid = "Robustness of management procedures",
  mp = "Tuning of a management procedure", trade_off = "Trade-off between two control parameters",
  advice = "Advice on catch limits"
)

template_path <- function(kind) {
  name <- if (kind == "advice") "advice" else "report"
  system.file("rmarkdown", "templates", name, "skeleton", "skeleton.Rmd", package = "pelagicmse")
}

report_kind <- function(x) {
  check_given(x, "x")
  kind <- intersect(sub("^pelagic_", "", class(x)[1]), names(report_titles))
  if (length(kind) == 0 || (kind == "mp" && is.null(x$tuning))) {
    abort("{.arg x} must be a run, a grid, a tuned procedure, a trade-off curve or advice.")
  }
  switch(kind,
    advice = whole_advice(x, "x"),
    trade_off = search_behind(x, "x"),
    check_format(x, "x")
  )
  kind
}

#' @rdname write_report
#' @export
report_content <- function(x) {
  kind <- report_kind(x)
  x <- upgrade(x)
  content <- switch(kind,
    result = result_content(x),
    grid = grid_content(x),
    mp = tuning_content(x),
    trade_off = curve_content(x),
    advice = advice_content(x)
  )
  if (kind != "advice") content$rerun <- rerun_section(x)
  c(list(title = report_titles[[kind]]), content)
}
