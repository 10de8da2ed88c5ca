test_that("bad arguments are refused before a page is served", {
  expect_refusal(explore(mp = fixed_share()), "`mp` must be one of")
  expect_refusal(explore(risk = c(sardine = 30)), "`risk`")
  expect_refusal(explore(om = "omp17"), "`om` must come from")
})

test_that("the page keeps a starting procedure's other constants", {
  setup <- explorer_setup(
    NULL, omp04(alpha_ads = 0.72858, delta = 0.8, sardine_max_tac = Inf), c(sardine = 0.2), 10, 1
  )
  expect_false("sardine_max_tac" %in% setup$controls)
  mp <- explored_procedure(setup, setup$models[[1]], list(alpha_ns = 0.4))
  expect_equal(mp, omp04(alpha_ns = 0.4, alpha_ads = 0.4, delta = 0.8, sardine_max_tac = Inf))
})

skip_without_browser <- function() {
  skip_on_cran()
  for (package in c("shiny", "callr", "curl", "httpuv", "jsonlite", "processx", "rmarkdown")) {
    skip_if_not_installed(package)
  }
  skip_if(find_chromium() == "", "Chromium and chromedriver are not installed")
}

look_at <- function(page, name) {
  folder <- Sys.getenv("PELAGICMSE_SCREENSHOTS")
  if (nzchar(folder)) page$screenshot(file.path(folder, paste0(name, ".png")))
}

test_that("the explorer works in a browser", {
  skip_without_browser()
  url <- local_explorer(load_this_package, package_source())
  page <- local_browser(url)
  shows <- function(id, text) expect_true(eventually(grepl(text, page$text(id), fixed = TRUE)))
  shows_run <- function(om, mp) {
    rows <- headline_table(run_mse(om, mp, 1000, 1))
    for (i in seq_len(nrow(rows))) {
      shows(aged("card", rows$stock[i]), with(rows[i], format_estimate(value, se, statistic)))
    }
  }
  om <- operating_model("omp08")
  mp <- function(...) management_procedure("omp08", ..., sardine_min_tac = 50)

  page$set("beta_slider", 0.1)
  page$set("alpha_ns", 0.6)
  page$set("sardine_min_tac_slider", 50)
  shows_run(om, mp(beta = 0.1, alpha_ns = 0.6))
  shows("card_anchovy", "over its limit")

  name <- "<img src=x onerror=\"document.title='hit'\"> & *co*"
  page$type("name", name)
  page$click("pin")
  shows("pins", name)
  expect_equal(page$script("return $('#pins img').length"), 0)

  page$click("tune")
  shows("notice", "Risk on fresh random numbers")
  tuned <- tune_mp(om, mp(beta = 0.1, alpha_ns = 0.6), c(sardine = 0.47, anchovy = 0.4), seed = 1)
  expect_equal(c(page$value("beta"), page$value("alpha_ns")), unname(tuned$tuning$values))
  shows_run(om, tuned)
  shows("card_anchovy", "within its limit")

  withr::local_pdf(NULL)
  script <- new.env(parent = globalenv())
  expect_output(eval(parse(text = rawToChar(page$download("code"))), script), "current")
  expect_named(script$x$runs, c("current", name))
  expect_equal(value_of(script$x, "sardine")[1], tuning_table(tuned)$value[1])
  report <- rawToChar(page$download("html"))
  expect_match(report, "&lt;img", fixed = TRUE)
  expect_false(grepl("<img src=x", report, fixed = TRUE))
  expect_equal(rawToChar(page$download("docx")[1:2]), "PK")
  look_at(page, "tuned")

  page$set("model", 3)
  shows_run(operating_model("omp17", "two_stock"), tuned)
  page$click("tune")
  shows("notice", "the lowest risk attainable")
  look_at(page, "out-of-reach")

  page$set("anchovy_min_tac", 700)
  shows("headline", "`anchovy_min_tac` must not exceed")
  look_at(page, "refused")
  page$set("anchovy_min_tac", 150)
  page$set("model", 4)
  shows_run(
    operating_model("omp18rev"),
    management_procedure("anchovy_candidate", alpha_ns = page$value("alpha_ns"))
  )
  look_at(page, "anchovy")
  page$click("unpin")
  expect_true(eventually(!nzchar(page$text("pins"))))

  loaded <- page$script("return performance.getEntriesByType('resource').map(x => x.name)")
  expect_true(all(startsWith(loaded, url)))
  expect_equal(page$script("return $('.shiny-output-error').length"), 0)
})

test_that("the same page serves a single stock", {
  skip_without_browser()
  page <- local_browser(local_explorer(load_this_package, package_source(), mp = hcr2()))
  shows <- function(id, text) expect_true(eventually(grepl(text, page$text(id), fixed = TRUE)))
  om <- operating_model("iberian_sardine")
  shows("card_iberian_sardine", sprintf("%.3f", value_of(run_mse(om, hcr2(), 1000, 1), om$stocks)))
  page$click("pin")
  page$set("iberian_sardine_limit", 0.1)
  shows("card_iberian_sardine", "over its limit")
  page$click("tune")
  shows("notice", "Risk on fresh random numbers")
  expect_equal(page$value("scale"), tune_mp(om, hcr2(), 0.1, seed = 1)$settings$scale)
  expect_match(rawToChar(page$download("html")), "Iberian sardine")
  expect_match(rawToChar(page$download("code")), "single_stock")
  look_at(page, "single-stock")
  expect_equal(page$script("return $('.shiny-output-error').length"), 0)
})

test_that("the page's curve is trade_off_curve()'s, whatever beta and alpha are", {
  skip_if_not_installed("shiny")
  suppressPackageStartupMessages(withr::local_package("shiny"))
  setup <- explorer_setup(operating_model("omp08"), NULL, c(sardine = 0.3, anchovy = 0.3), 100, 1)
  shiny::testServer(explorer_server(setup), {
    do.call(
      session$setInputs,
      c(setup$mp$settings[setup$controls], model = "1", sardine_limit = 0.5, anchovy_limit = 0.4)
    )
    expect_null(curve())
    for (i in 1:12) session$elapse(300)
    whole <- trade_off_curve(
      setup$models[[1]], setup$mp, c(sardine = 0.5, anchovy = 0.4),
      n_sim = 100, seed = 1
    )
    expect_gt(sum(whole$alpha_ns > 0, na.rm = TRUE), 1)
    session$setInputs(beta = 0.2)
    expect_equal(curve()$alpha_ns, whole$alpha_ns)
    session$setInputs(anchovy_min_tac = 100)
    expect_null(curve())
  })
})
