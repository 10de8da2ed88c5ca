#' Management strategy evaluation for small pelagic fisheries
#'
#' Management strategy evaluation tests a rule for setting catch limits on simulated stocks, before
#' the rule is used on real ones. This package does so for two fisheries: South African sardine and
#' anchovy together, and any [single_stock] for which you have an assessment.
#'
#' A review of such a rule takes these steps.
#' 1. Define the simulated stocks, surveys and fleet with [operating_model()]. Use a model that
#'    comes with the package, bring your own assessment with [read_draws()], or fit one with
#'    [condition_om()]. Add [scenarios] in which the future differs from the past.
#' 2. Define each candidate rule with [management_procedure()], or write your own
#'    ([custom_procedures]).
#' 3. Adjust the candidates to your limits on risk with [tune_mp()].
#' 4. Simulate them with [run_mse()], or on several models with [run_grid()].
#' 5. Compare them with [performance_table()], [autoplot()][autoplot.pelagic_result] and
#'    [explore()], and put the results in a document with [write_report()].
#' 6. Each year, turn the real surveys into catch limits with [recommend_tac()], and use
#'    [reality_check()] to see whether the surveys are still within the range that was tested.
#'
#' @section Units and years:
#' Biomass, catches and catch limits are in thousand tonnes (kt). Numbers of fish are in billions
#' (thousand millions) and their weights in grams, so that numbers times weight gives kt. A South
#' African year is named after the calendar year in which it ends: 2024 runs from 1 November 2023 to
#' 31 October 2024.
#'
#' @section The vignettes:
#' The help pages are for looking things up. The vignettes explain the methods with worked examples,
#' and `browseVignettes("pelagicmse")` lists them all.
#' * `vignette("pelagicmse", package = "pelagicmse")` is the place to start.
#' * `vignette("glossary", package = "pelagicmse")` explains the terms, and shows the calendar of
#'   the South African fishing year.
#' * `vignette("review", package = "pelagicmse")` goes through a whole review, from scenarios to
#'   advice.
#' * `vignette("meeting", package = "pelagicmse")` shows how to put the results before a meeting,
#'   with the explorer, reports and the Slick viewer.
#' * `vignette("model-reference", package = "pelagicmse")` gives the equations.
#'
#' If R says that a vignette is not found, the package was installed without them. To add them,
#' close any R session that has the package loaded, and run `Rscript scripts/quick-start.R` in the
#' package's source folder. Or install the package again with `build_vignettes = TRUE` and
#' `dependencies = TRUE` in `remotes::install_git()`. That second way needs the program pandoc,
#' which comes with RStudio.
#'
#' `devtools::load_all()` does not build the vignettes either. Their sources are readable text, in
#' the folder `vignettes`. To see one with its results and figures, run this after `load_all()`, in
#' the source folder. It too needs pandoc.
#'
#' ``
#' browseURL(rmarkdown::render("vignettes/review.Rmd", output_dir = tempdir()))
#' ``
#'
#' @section The papers:
#' The South African models and rules follow five documents of the fishery's working group. You do
#' not need them to use the package; a reference such as "OMP-08 paper, A.5" gives the number of an
#' equation, for readers who want to compare. OMP stands for operational management procedure, the
#' South African term for an agreed rule, and its number is the year for which it was developed.
#' * The OMP-08 paper gives the only complete rule, and a model of both species to test it on:
#'   Cunningham, C.L. and Butterworth, D.S. OMP-08 development, with preliminary results.
#' * The OMP-17 paper gives a later model, in which sardine may have a west and a south component:
#'   de Moor, C.L. Draft simulation testing framework to be used during the development of OMP-17.
#' * The catch-share paper says how the sardine catch divides between those coasts: de Moor, C.L.
#'   and Butterworth, D.S. Generating the future proportion of directed sardine catch taken west of
#'   Cape Agulhas in the absence of explicit spatial management.
#' * The assessment paper gives the stock-recruit curves and the robustness tests for sardine: de
#'   Moor, C.L. and Butterworth, D.S. Assessment of the South African sardine resource using data
#'   from 1984-2015: results at the joint posterior mode for the single stock hypothesis.
#' * The OMP-18rev paper gives a model of anchovy alone: de Moor, C.L. The operating model for an
#'   anchovy-only OMP-18rev.
#'
#' @section Options:
#' Set these with [options()].
#' * `pelagicmse.threads` is the number of threads on which a simulation runs unless you say
#'   otherwise. It is 2 by default.
#' * `pelagicmse.max_memory` is the most memory, in gigabytes, that the results of a run, a tuning,
#'   a set of draws or the reading of a file may take. A larger job is refused before it starts.
#'   It is 4 by default, so lower it on a computer with under 8 GB.
#' * `pelagicmse.check_mixing` is `TRUE` by default. With `FALSE`, your own rules and statistics are
#'   not checked for mixing up replicates; see [custom_procedures].
#' * `pelagicmse.width` chooses the instruction set, which decides how many numbers the processor
#'   works on at once: `"avx512"`, `"avx2"` or `"portable"`, from the widest to the narrowest. The
#'   default is the widest that the processor has. Windows has no `"avx512"`, and needs an Rtools
#'   with binutils 2.38 or later for `"avx2"`. On an ARM processor, such as Apple silicon,
#'   `"portable"` uses that processor's NEON instructions.
#'
#' Results from different widths agree to rounding error. With one width, the same build of the
#' package gives identical numbers on any x86-64 (Intel or AMD) processor that has that width.
#' Another compiler, or an ARM processor, agrees only to rounding error.
#'
#' @importFrom data.table .SD as.data.table copy data.table fcoalesce fread rbindlist set
#' @importFrom data.table setattr setDT setorderv
#' @importFrom ggplot2 aes autoplot
#' @importFrom Rcpp evalCpp
#' @importFrom rlang %||% .data
#' @useDynLib pelagicmse, .registration = TRUE
#' @keywords internal
"_PACKAGE"

#' @export
ggplot2::autoplot
