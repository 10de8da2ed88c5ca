#' Management strategy evaluation for small pelagic fisheries
#'
#' Build an [operating_model()] and a [management_procedure()], project them with
#' [run_mse()], and read the result with [performance_table()] and
#' [autoplot()][autoplot.pelagic_result]. [recommend_tac()] applies the tested rule to
#' real surveys, and [condition_om()] fits an operating model to data. The package has two
#' fisheries: South African sardine and anchovy together, and any [single_stock].
#' `vignette("review")` goes through a whole review, from [scenarios] to advice.
#'
#' Biomass and catch limits are in thousand tonnes (kt), numbers in billions and weights
#' in grams. A South African year `y` runs from 1 November of `y - 1` to 31 October of `y`.
#'
#' @section The papers:
#' Equation and table numbers in this manual refer to these working-group documents.
#' * OMP-08 paper: Cunningham, C.L. and Butterworth, D.S. OMP-08 development, with
#'   preliminary results.
#' * OMP-17 paper: de Moor, C.L. Draft simulation testing framework to be used during the
#'   development of OMP-17.
#' * Catch-share paper: de Moor, C.L. and Butterworth, D.S. Generating the future
#'   proportion of directed sardine catch taken west of Cape Agulhas in the absence of
#'   explicit spatial management.
#' * Assessment paper: de Moor, C.L. and Butterworth, D.S. Assessment of the South African
#'   sardine resource using data from 1984-2015: results at the joint posterior mode for
#'   the single stock hypothesis.
#' * OMP-18rev paper: de Moor, C.L. The operating model for an anchovy-only OMP-18rev.
#'
#' @section Options:
#' * `pelagicmse.threads`: the default number of threads, 2.
#' * `pelagicmse.width`: the instruction set to use, `"avx512"`, `"avx2"` or `"portable"`.
#'   The default is the widest that the processor has. Windows has no `"avx512"`, and needs
#'   an Rtools with binutils 2.38 or later for `"avx2"`. On ARM, such as Apple silicon, `"portable"`
#'   uses NEON. Widths agree to rounding error. With one width, the same build gives identical bits
#'   on any x86-64 processor that has it. Another compiler, or an ARM processor, agrees only to
#'   rounding error.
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
