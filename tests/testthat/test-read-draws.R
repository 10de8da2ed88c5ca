om <- few_draws(5)
file <- write_draws(om, withr::local_tempfile(fileext = ".csv"))
wide <- utils::read.csv(file)
wide <- wide[setdiff(
  names(wide), c("source", "failures", "checksum", "n_draws", "format_version", "fishery")
)]

own_columns <- function(stock) {
  rows <- wide[wide$stock == stock, setdiff(
    names(wide), c("stock", "draw", "sr_curve", "sr_centre")
  )]
  Filter(function(x) !anyNA(x), rows)
}

curves <- function(stock) {
  list(
    sr_centre = "mean", sr_curve = if (stock == "anchovy") "beverton_holt" else "hockey_stick_peak"
  )
}

expect_same_model <- function(draws) {
  expect_equal(table_of(operating_model("omp17", draws = draws)), table_of(om), tolerance = 1e-10)
}

test_that("every preset's draws come back to the last bit", {
  for (om in list(
    om, few_draws(5, sardine = "two_stock"), few_draws(5, "omp08"), few_draws(5, "omp18rev")
  )) {
    again <- read_draws(write_draws(om, withr::local_tempfile(fileext = ".csv")))
    expect_identical(as.list(again$parameters), as.list(om$draws$parameters))
    expect_identical(as.list(again$history), as.list(om$draws$history))
    expect_identical(again$source, om$draws$source)
  }
})

test_that("an edited file says so, and a cut or newer one is refused", {
  lines <- readLines(file)
  read <- function(lines) read_draws(withr::local_tempfile(lines = lines))
  expect_match(read(sub(",0.8,", ",0.9,", lines, fixed = TRUE))$source, "edited from")
  expect_refusal(read(c(lines[1:10], substr(lines[11], 1, 900))), "row 11: has .* cells")
  expect_refusal(suppressWarnings(read(lines[1:10])), "no anchovy row for draw 5")
  expect_refusal(read(c(lines[1], sub("2$", "4", lines[-1]))), "from a newer pelagicmse")
})

test_that("ADMB output is read from a file per species, with its own names and units", {
  sources <- lapply(c(sardine = "sardine", anchovy = "anchovy"), function(stock) {
    x <- own_columns(stock)
    numbers <- grep("^n_", names(x))
    x[numbers] <- 1000 * x[numbers]
    x$k_november <- log(x$k_november)
    year <- grepl("^biomass_", names(x))
    names(x)[year] <- paste0("B[", seq_len(sum(year)), "]")
    names(x) <- sub("^n_", "Nlast", sub("^k_november$", "lnk", names(x)))
    path <- withr::local_tempfile(fileext = ".dat", .local_envir = parent.frame(2))
    utils::write.table(
      format(x, digits = 17), path,
      quote = FALSE, row.names = FALSE, col.names = stock == "sardine"
    )
    data_source(
      path, c(n = "Nlast{age}", k_november = "lnk", biomass = "B[{year}]"),
      c(n = "millions", k_november = "log"), curves(stock),
      col_names = if (stock == "anchovy") names(x), first_year = 1984
    )
  })
  expect_same_model(read_draws(sources))
})

test_that("data frames, workbooks and posterior objects give the same model", {
  expect_same_model(read_draws(wide))
  expect_same_model(read_draws(om_draws(om)))
  expect_same_model(read_draws(as.data.frame(as.list(om_draws(om))), history = om_history(om)))
  skip_if_not_installed("posterior")
  expect_same_model(read_draws(lapply(c(sardine = "sardine", anchovy = "anchovy"), function(stock) {
    data_source(posterior::as_draws_array(own_columns(stock)), values = curves(stock))
  })))
  skip_if_not_installed("readxl")
  skip_if_not_installed("writexl")
  expect_same_model(read_draws(writexl::write_xlsx(wide, withr::local_tempfile(fileext = ".xlsx"))))
})

test_that("all that is missing is listed at once, and nothing is filled in", {
  gappy <- wide[!grepl("^(m_adult|k_may|ssb_)", names(wide))]
  gappy$sigma_r[7] <- NA
  error <- expect_refusal(read_draws(gappy), "sardine lacks m_adult, k_may")
  expect_match(conditionMessage(error), "anchovy lacks m_adult, sigma_r (draw 2)", fixed = TRUE)
  expect_match(conditionMessage(error), "history of anchovy lacks ssb")
  expect_refusal(read_draws(wide, columns = c(m_adult = "Mad")), "no column Mad")
  expect_refusal(read_draws(wide, values = list(m_adult = 1)), "has already")
  expect_refusal(read_draws(wide, units = c(m_adult = "kt")), "cannot be in")
  expect_refusal(
    read_draws(transform(wide, biomass_1991 = 1000 * biomass_1991)), "biomass_1991, row 1 .* tonnes"
  )
  expect_refusal(read_draws(rbind(wide, wide[1, ])), "row 11: repeats")
})

test_that("a file too large to read back is not written", {
  columns <- list(a = c("1.25", NA), b = 1:2) # "1.25,1" and ",2", with their line ends
  expect_silent(check_readable_size(columns, 11))
  expect_refusal(check_readable_size(columns, 10), "save_mse")
})
