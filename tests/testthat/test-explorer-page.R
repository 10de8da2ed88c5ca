# The explorer in Chromium, at the widths of a projector and of a phone.

skip_without_browser <- function() {
  skip_on_cran()
  needed <- c("shiny", "bslib", "callr", "curl", "httpuv", "jsonlite", "processx", "rmarkdown")
  for (package in needed) skip_if_not_installed(package)
  skip_if(find_chromium() == "", "Chromium and chromedriver are not installed")
}

# Each fault of the open view, in words.
layout_faults <- "
  const page = document.documentElement, faults = [];
  const shown = (selector) => Array.from(document.querySelectorAll(selector))
    .filter((x) => x.getClientRects().length > 0);
  if (page.scrollWidth > page.clientWidth) faults.push('the page is ' + page.scrollWidth + ' wide');
  for (const x of shown('.number, .se')) {
    const range = document.createRange();
    range.selectNodeContents(x);
    if (range.getClientRects().length > 1) faults.push(x.textContent + ' is broken');
  }
  for (const x of shown(innerWidth > 1000 ? '.wide, .card' : '.card')) {
    if (x.scrollWidth > x.clientWidth) faults.push(x.className + ' is cut off');
  }
  for (const x of shown('.shiny-output-error, .refusal')) faults.push(x.textContent);
  if (shown('.reading').length !== 1) faults.push('no line says how to read it');
  if (shown('.number, figure').length === 0) faults.push('it is empty');
  if (/\\bNaN\\b|\\bNA\\b|NULL/.test(document.body.innerHTML.replace(/<script.*?script>/gs, ''))) {
    faults.push('a value is missing');
  }
  return faults.join('; ');
"

expect_sound_views <- function(page, name) {
  folder <- Sys.getenv("PELAGICMSE_SCREENSHOTS")
  for (view in rev(view_names)) {
    open_view(page, view)
    for (width in c(390, 1400)) {
      page$resize(width)
      expect_equal(page$script(layout_faults), "", label = paste(view, "at", width))
      if (nzchar(folder)) page$screenshot(sprintf("%s/%s-%s-%d.png", folder, name, view, width))
    }
  }
}

expect_shown <- function(page, selector, text) {
  for (part in text) expect_true(eventually(grepl(part, page$text(selector), fixed = TRUE)))
}

card_of <- function(stock) sprintf(".card[data-stock='%s']", stock)

expect_cards <- function(page, om, mp, risk = NULL) {
  result <- run_mse(om, list(mp, management_procedure("no_catch")), 200, 1, risk = risk)
  rows <- performance_table(result, c(names(risk), "average_catch"))
  rows <- rows_of(rows, stock = c(main_stocks(om), limit_stocks(risk)))
  texts <- format_estimate(rows$value, rows$se, ifelse(rows$statistic == "average_catch", 1, 3))
  for (i in seq_along(texts)) expect_shown(page, card_of(rows$stock[i]), texts[i])
}

test_that("a meeting can move, keep, tune and download the South African candidates", {
  skip_without_browser()
  url <- local_explorer(load_this_package, package_source(), n_sim = 200)
  page <- local_browser(url)
  expect_shown(page, "h1", "South African fishery")
  expect_shown(page, "#source", "2023")
  expect_shown(page, "#limits", c("Example limits", "below its 2007 level", "10% of its mean"))
  om <- operating_model("omp17", "two_stock", start_year = 2023)
  mp <- function(...) management_procedure("omp17_candidate", ..., sardine_min_tac = 10)
  limits <- list(
    west = risk_limit(0.3, "sardine_west", "ssb", years = 2007, statistic = "share_below"),
    anchovy = risk_limit(0.15, "anchovy", "biomass", years = 1984:1999, fraction = 0.1)
  )

  page$set(control("beta", "range"), 0.2)
  page$set(control("alpha_ns"), 0.6)
  page$set(control("sardine_min_tac", "range"), 10)
  page$set(control("west"), 0.3)
  expect_cards(page, om, mp(beta = 0.2, alpha_ns = 0.6), limits)
  expect_shown(page, ".card", "Sardine, west fails its limit of 0.3")

  name <- "<img src=x onerror=\"document.title='hit'\"> & *co*"
  page$type("#name", name)
  page$click("#copy")
  expect_shown(page, "#candidate", name)
  page$click("#tune")
  expect_shown(page, "#notice", "On fresh random numbers")
  tuned <- tune_mp(om, mp(beta = 0.2, alpha_ns = 0.6), limits, 200, 1)
  expect_true(eventually(page$value(control("beta")) == tuned$settings$beta))
  expect_cards(page, om, tuned, limits)
  expect_shown(page, card_of("anchovy"), sprintf("fresh %.3f", tuning_table(tuned)$fresh_value[2]))
  expect_sound_views(page, "two")
  page$click(".control[data-name=beta] .tip")
  expect_shown(page, ".tooltip", "November survey")
  expect_equal(page$script("return $('img').length"), 0)

  withr::local_pdf(NULL)
  script <- new.env(parent = globalenv())
  expect_output(eval(parse(text = rawToChar(page$download("#code"))), script), "Limit west")
  expect_named(script$x$runs, c(shown_names("omp17_candidate"), name, "No catch"))
  expect_equal(value_of(script$x, "sardine_west", "west")[1], tuning_table(tuned)$value[1])
  report <- rawToChar(page$download("#html"))
  expect_match(report, "&lt;img", fixed = TRUE)
  expect_false(grepl("<img src=x", report, fixed = TRUE))

  page$set("#candidate", 2)
  expect_cards(page, om, mp(beta = 0.2, alpha_ns = 0.6), limits)
  page$set(control("west"), 0.01)
  page$click("#tune")
  expect_shown(page, "#notice", "the lowest value attainable")
  page$set(control("anchovy_min_tac"), 700)
  expect_shown(page, "#this_candidate", "`anchovy_min_tac` must not exceed")
  page$click("#remove")
  page$click("#reset")
  page$set("#scope", 4)
  alone <- management_procedure("anchovy_candidate", alpha_ns = 0.5)
  expect_cards(page, operating_model("omp18rev"), alone)

  loaded <- page$script("return performance.getEntriesByType('resource').map(x => x.name)")
  expect_true(all(startsWith(loaded, url)))
})

test_that("eight candidates for a single stock fit the page, on a reference set", {
  skip_without_browser()
  stock <- "sprat, <north>"
  halves <- function(...) seasonal_sprat(sprat_seasons(2), 12, name = stock, known = last_tac, ...)
  models <- list(
    usual = halves(),
    "Three years of poor recruitment" = halves(
      scenario = data.frame(year = 2027:2029, recruitment = 0.3)
    )
  )
  january <- rlang::set_env(function(obs, share) list(tac = share * obs$biomass), baseenv())
  rule <- function(share) management_procedure("custom", january = january, share = share)
  procedures <- c(list("A share of the survey" = rule(0.2)), lapply(
    rlang::set_names(1:4 / 3, paste("Ramp", 1:4)), function(x) tac_ramp(scale = x)
  ), list(Escapement = escaping(f_cap = 1), Ratio = by_ratio(), Forecast = f_ramp(forecast = TRUE)))
  statistics <- list(lean = rlang::set_env(function(x) rowMeans(x$catch < 60), baseenv()))
  page <- local_browser(local_explorer(
    load_this_package, package_source(), models, procedures, 0.2,
    n_sim = 200, weights = c(3, 1), statistics = statistics
  ))
  page$set(control("share", "range"), 0.25)
  procedures[[1]] <- rule(0.25)
  expect_sound_views(page, "eight")

  table <- performance_table(run_grid(models, procedures, c(3, 1), 200, 1, statistics = statistics))
  numbers <- function(view) {
    open_view(page, view)
    texts <- page$script(sprintf("return $('#%s .number').toArray().map(x => x.textContent)", view))
    as.numeric(gsub("[^0-9.]", "", texts))
  }
  expected <- rows_of(table, om = "weighted", statistic = c("risk", "average_catch", "lean"))
  expect_lt(max(abs(numbers("side_by_side")[1:24] - expected$value) / c(5e-4, 0.05, 5e-4)), 1.01)
  risks <- matrix(rows_of(table, statistic = "risk")$value, 8)[, c(3, 1, 2)]
  expect_lt(max(abs(matrix(numbers("across_models"), 9)[1:8, ] - risks)), 0.00051)
  n_broken <- page$script("return $('#across_models td.broken:not(:last-child)').length")
  expect_equal(n_broken, with(rows_of(table, statistic = "risk"), sum(value - 2 * se >= 0.2)))

  page$click("#tune")
  tuned <- tune_mp(
    models, rule(0.25), 0.2, 200, 1,
    parameter = "share", range = c(0, 0.4), weights = c(3, 1)
  )
  expect_true(eventually(page$value(control("share")) == tuned$parameters$share))
  expect_match(rawToChar(page$download("#code")), "run_grid")
  expect_equal(rawToChar(page$download("#docx")[1:2]), "PK")
  skip_if_not_installed("Slick")
  slick <- readRDS(write_bytes(page$download("#slick"), withr::local_tempfile()))
  expect_equal(Slick::Label(Slick::MPs(slick)), c(names(procedures), "No catch"))
})
