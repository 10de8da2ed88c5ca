# Times the installed explorer in headless Chromium, from a slider's move until the open view has
# been replaced. From the package's root:
#   Rscript bench/explorer.R
library(pelagicmse)
source("bench/timing.R")
source("tests/testthat/helper-browser.R")

move <- "
  const [selector, value, view, done] = arguments, start = performance.now();
  $(document).on('shiny:value.timer', function (event) {
    if (event.name !== view) return;
    $(document).off('.timer');
    requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)));
  });
  $(selector).val(value).trigger('input');
"

latest <- function(...) operating_model("omp17", ..., start_year = 2023)
models <- list(
  one = latest(), two = latest("two_stock"),
  recent = latest(recruitment_period = list(sardine = 2005:2022)),
  failure = latest(scenario = data.frame(year = 2026:2028, stock = "sardine", recruitment = 0.2)),
  bias = latest(scenario = data.frame(biomass_bias = 1.3))
)
built_in <- lapply(stats::setNames(1:8 / 50, letters[1:8]), function(beta) {
  management_procedure("omp17_candidate", beta = beta, alpha_ns = 0.5)
})
own <- management_procedure("custom", beta = 0.1, january = function(obs, beta) {
  anchovy <- pmin(0.1 * obs$anchovy_biomass, 350)
  list(
    sardine_tac = beta * rowMeans(pelagicmse::recent(obs, "sardine_biomass", 3), na.rm = TRUE),
    anchovy_tac_initial = anchovy, sardine_tab_initial = 0.1 * anchovy
  )
})
review <- list(om = models, weights = c(2, 1, 1, 0, 0))
cases <- list(
  "as it opens" = list(),
  "eight candidates on five models" = c(review, list(mp = built_in)),
  "the same, moving a rule in R with memory and a statistic in R" = c(review, list(
    mp = c(list(own = own), built_in[-1]), statistics = list(low = function(x) rowMeans(x$tac < 20))
  ))
)

measure <- function(arguments, name) {
  installed <- list(function(path) NULL, NULL, frame = environment())
  page <- local_browser(do.call(local_explorer, c(installed, arguments)))
  for (i in seq_along(view_names)) {
    open_view(page, view_names[i])
    # No value is visited twice, as the explorer keeps its runs.
    times <- vapply(0.03 + (10 * i + 1:10) / 500, function(value) {
      page$script(move, control("beta", "range"), value, view_names[i], mode = "async")
    }, 0)
    report(paste0(name, ": ", view_names[i], ", seconds"), times / 1000, "<= 0.5")
  }
}
invisible(Map(measure, cases, names(cases)))
