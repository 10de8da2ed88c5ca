#' Write a working-group document
#'
#' Turns a run, grid, tuned procedure or trade-off curve into a report. It opens with a page for
#' managers. Then come performance with standard errors, figures, control parameters, assumptions,
#' where the draws came from and what their fit assumed, and the code to rerun it. Advice from
#' [recommend_tac()] gets a short document of its own. Names that you typed stay text. It needs the
#' rmarkdown package and pandoc.
#'
#' Word pages are numbered. So are those of an HTML report that is printed from Chrome.
#'
#' @section The page for managers:
#' The page opens with each limit in a sentence, and says which candidates meet the limits, which
#' fail and which are too close to call; see [risk_limit()]. It names any tuning that failed its
#' check on fresh replicates.
#'
#' One table has the candidates by up to ten statistics, those with limits first. For a grid they
#' are weighted means, and that of a component is over the weighted models that have it. Each column
#' is shaded from its worst candidate (palest) to its best (darkest), however small the gap between
#' them. A procedure that takes no catch is there for reference and is not shaded. Nor is a
#' statistic of your own, unless [custom_statistic()] has said which way is better.
#'
#' A second table has the verdicts, on the weighted mean and under each model. With more than eight
#' models the page counts them, and the next section has each one.
#'
#' The limits are those in `risk`, or else those of the run, which are by default those that its
#' procedures were tuned to. A limit on which the tunings agree is applied to every procedure, and
#' where they differ each is held to its own, and any other to the most lenient. A `target` is not a
#' limit. If there are no limits, the page says so and gives no verdict.
#'
#' @section Your own version:
#' The documents are R Markdown templates. Copy one with
#' `rmarkdown::draft("mine.Rmd", "report", "pelagicmse")` (or `"advice"`), edit it, and knit it
#' or pass it as `template`. It takes its parts from `report_content()`. Call that within the
#' document, since tables are shaded only while one is being knitted to HTML or Word; at other times
#' they are plain Markdown.
#'
#' @param x Object from [run_mse()], [run_grid()], [tune_mp()], [trade_off_curve()],
#'   [reference_points()] or [recommend_tac()].
#' @param file String: a path ending in `.html` (one self-contained file) or `.docx`.
#' @param title String, or `NULL` for the usual one.
#' @param template String: the path of your copy of the template, or `NULL`.
#' @param risk Object from [risk_limit()], a named list of them, or numbers named by stock: limits
#'   to judge by in place of those that `x` has. A trade-off curve keeps its own limits and advice
#'   has none, so neither takes it.
#' @param statistic String: the statistic of [performance_table()] that plain numbers in `risk` are
#'   limits on, as in [tune_mp()].
#' @param reference_points Object from [reference_points()], to add its table and figure to a report
#'   on procedures for the same stock; or `NULL`.
#' @return `write_report()`: `file`, invisibly. `report_content()`: a list of the `title`; the
#'   `figures`, which are ggplots named by their captions; and, as Markdown, the `summary`,
#'   `results`, `procedures`, `assumptions`, `draws` and `rerun`. Advice has `observations` in
#'   place of figures, assumptions and draws.
#' @examples
#' procedures <- list(management_procedure("omp04"), management_procedure("no_catch"))
#' result <- run_mse(operating_model("omp17"), procedures, n_sim = 200, seed = 1)
#' cat(report_content(result, risk = c(sardine = 0.5))$rerun)
#' if (interactive()) browseURL(write_report(result, tempfile(fileext = ".html")))
#' @export
write_report <- function(x, file, title = NULL, template = NULL, risk = NULL,
                         statistic = "risk", reference_points = NULL) {
  kind <- report_kind(x)
  extension <- check_output(file, c("html", "docx"))
  x <- with_report_limits(x, kind, risk, statistic)
  if (kind == "mp" && !is.null(risk)) {
    check_risk(risk, searched_measures(x$tuning), searched_models(x$tuning), statistic)
  }
  limits <- list(risk = risk, statistic = statistic)[!is.null(risk) & c(TRUE, statistic != "risk")]
  if (!is.null(reference_points)) check_reference(reference_points, x)
  limits$reference_points <- reference_points
  title <- or_null(check_string)(title, "title") %||% report_titles[[kind]]
  require_packages("rmarkdown", "Writing a report")
  if (!rmarkdown::pandoc_available()) {
    abort("Writing a report needs the program pandoc, which comes with RStudio.")
  }
  if (!is.null(template)) check_template(template, limits)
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
    params = c(list(x = x), limits), envir = new.env(parent = globalenv()), quiet = TRUE
  ))
  write_bytes(file_bytes(made), file)
}

# A run or a grid under a user's limits. A tuned procedure has yet to be run.
with_report_limits <- function(x, kind, risk, statistic) {
  if (!is.null(risk) && kind == "trade_off") {
    abort("{.arg risk} cannot be given for a curve, which has its own limits.")
  }
  if (!is.null(risk) && kind == "advice") abort("{.arg risk} has no meaning for advice.")
  if (!is.null(risk) && kind == "reference") {
    abort("{.arg risk} cannot be given for reference points, which use the model's threshold.")
  }
  check_string(statistic, "statistic")
  if (kind == "mp" && !is.null(risk)) upgrade(x) else judged_by(upgrade(x), risk, statistic)
}

check_template <- function(template, limits) {
  check_input(template, "template")
  declared <- if (length(limits) > 0) names(rmarkdown::yaml_front_matter(template)$params)
  absent <- setdiff(names(limits), declared)
  if (length(absent) > 0) {
    abort(c(
      "{.arg template} has no place for {.arg {absent}}.",
      i = "Give it the {.field params} of today's template, and pass them to {.fn report_content}."
    ))
  }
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
  advice = "Advice on catch limits", reference = "Reference points"
)

template_path <- function(kind) {
  name <- if (kind == "advice") "advice" else "report"
  system.file("rmarkdown", "templates", name, "skeleton", "skeleton.Rmd", package = "pelagicmse")
}

report_kind <- function(x) {
  check_given(x, "x")
  kind <- intersect(sub("^pelagic_", "", class(x)[1]), names(report_titles))
  if (length(kind) == 0 || (kind == "mp" && is.null(x$tuning))) {
    abort(
      "{.arg x} must be a run, a grid, a tuned procedure, a trade-off curve, reference points or
       advice."
    )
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
report_content <- function(x, risk = NULL, statistic = "risk", reference_points = NULL) {
  kind <- report_kind(x)
  x <- with_report_limits(x, kind, risk, statistic)
  content <- switch(kind,
    result = result_content(x),
    grid = grid_content(x),
    mp = tuning_content(x, risk, if (is.null(risk)) "risk" else statistic),
    trade_off = curve_content(x),
    advice = advice_content(x),
    reference = reference_content(x)
  )
  if (kind != "advice") content$rerun <- rerun_section(x)
  if (!is.null(reference_points)) content <- with_reference(content, reference_points, x)
  c(list(title = report_titles[[kind]]), content)
}
