tables <- withr::with_seed(1, simulate_stock(2001:2006, size = 50))$tables
with_table_of <- function(...) stock_data_of(tables, ...)
data <- with_table_of()

test_that("wide tables and files give what long ones do", {
  wide <- function(x, formula, value) data.table::dcast(x, formula, value.var = value)
  in_file <- function(x, ...) {
    file <- withr::local_tempfile(fileext = ".csv", .local_envir = parent.frame(2))
    data.table::fwrite(x, file, ...)
    file
  }
  same <- function(name, x, long = data) {
    found <- suppressMessages(do.call(with_table_of, rlang::set_names(list(x), name)))[[name]]
    expect_equal(setorderv(copy(found), names(found)), setorderv(copy(long[[name]]), names(found)))
  }
  lengths <- wide(tables$lengths, year + season + fleet + sample_size ~ length, "number")
  same("lengths", lengths)
  same("lengths", data.frame(lengths))
  same("lengths", in_file(lengths, sep = ";"))
  ages <- wide(tables$ages, year + fleet + sample_size ~ paste0("Age ", age), "number")
  same("ages", in_file(ages))
  catch <- tables$catch[, list(
    "seine (t)" = 1000 * catch[1], trawl_numbers_millions = 1000 * numbers[2]
  ), by = c("year", "season")]
  same("catch", in_file(catch))
  expect_said(with_table_of(catch = catch), "seine \\(catch\\) and trawl \\(numbers\\)")
  eggs <- tables$indices[survey == "eggs"]
  eggs_only <- with_table_of(indices = eggs, ages = NULL)
  columns <- data.frame(year = eggs$year, eggs_ssb_t = 1000 * eggs$ssb, eggs_sd_log = 0.2)
  expect_equal(
    suppressMessages(with_table_of(indices = columns, ages = NULL))$indices, eggs_only$indices
  )
  at_age <- as.list(unlist(tables$at_age[-1]))
  names(at_age) <- outer(
    0:4, c("m", "weight_kg", "catch_weight", "maturity"), function(a, x) paste0(x, "_", a)
  )
  at_age[6:10] <- lapply(at_age[6:10], `/`, 1000)
  same("at_age", as.data.frame(at_age))
  expect_equal(data_tables(check_stock_data(data)), data_tables(data))
  expect_refusal(
    with_table_of(catch = cbind(catch, total = 1)), "total cannot be the name of a fleet"
  )
  expect_refusal(
    with_table_of(lengths = copy(lengths)[2, "9" := -1]), "column 9, row 2: -1 is negative"
  )
})

test_that("a bad sample is refused by its row", {
  lengths <- function(rows, name, value) {
    with_table_of(lengths = set(copy(tables$lengths), as.integer(rows), name, value))
  }
  expect_refusal(
    lengths(25, "length", 5.5), "row 25: the length bin from 5.5 to 6.5 overlaps that of row 24"
  )
  expect_refusal(lengths(25, "length", 5), "row 25.* overlaps")
  expect_refusal(
    lengths(1:126, "upper", tables$lengths$length + 1.5), "row 2: .* overlaps that of row 1"
  )
  expect_refusal(lengths(22:42, "number", 0), "rows 22-42: the sample of trawl in 2002 is empty")
  expect_refusal(lengths(22:42, "sample_size", 0), "rows 22-42: .* is empty")
  expect_refusal(lengths(23, "sample_size", 9), "sample_size, row 23: 9 is not the 50")
  expect_refusal(
    lengths(22:42, "season", 2), "rows 22-42: trawl has a sample, but no catch, in season 2 of 2002"
  )
  expect_refusal(lengths(22:42, "fleet", "trawls"), "row 22 .*trawls is not a fleet")
  expect_refusal(lengths(22:42, "length", 2 * (1:21)), "row 22: .*wider than the usual 1 cm")
  expect_refusal(lengths(1:126, "month", 3), "Give a `season`, or a `timing`")
  expect_refusal(
    with_table_of(catch = tables$catch[year != 2003]), "`ages`, rows 26-30: seine has a sample"
  )
  expect_refusal(
    with_table_of(ages = tables$ages[, !"sample_size"]), "lacks the column sample_size"
  )
  expect_said(lengths(1:126, "used", rep(c(FALSE, TRUE), c(21, 105))), "21 rows not marked as used")
  in_mm <- data.table::setnames(copy(tables$lengths), "length", "length_mm")
  expect_refusal(with_table_of(lengths = in_mm), "Give lengths in centimetres")
  early <- tables$ages[, year < 2004 & age > 1]
  expect_warning(with_table_of(ages = copy(tables$ages)[early, number := NA]), "read as no fish")
  expect_warning(with_table_of(ages = tables$ages[!early]), "end early")
  expect_warning(lengths(1:126, "length", tables$lengths$length + 0.5), "middles of their bins")
})

test_that("tables that disagree, or are in the wrong unit, are refused", {
  expect_refusal(fishery_data("single_stock"), "need `catch` and `at_age`")
  expect_refusal(fishery_data(indices = tables$indices), "`indices` cannot go with")
  expect_refusal(with_table_of(november = tables$indices), "`november` cannot go with")
  expect_refusal(
    with_table_of(catch = copy(tables$catch)[, catch := 1000 * catch]), "looks like tonnes"
  )
  expect_refusal(
    with_table_of(at_age = transform(tables$at_age, weight = weight / 1000)), "kilograms"
  )
  expect_refusal(
    with_table_of(at_length = data.frame(length = c(5, 20), weight = c(1, 80))), "but not in both"
  )
  expect_refusal(
    with_table_of(at_length = data.frame(length = 5:6, weight = 1e-3)), "does not suit a fish"
  )
  expect_refusal(
    with_table_of(ageing_error = data.frame(age = 0:4, mean = 0:4, sd = 1)), "a year too young"
  )
  small <- data.frame(length = 1:3, maturity = 0:2 / 2)
  expect_refusal(with_table_of(at_age = tables$at_age[-5], at_length = small), "runs from 1 to 3")
  mixed <- copy(tables$indices)[year == 2002 & survey == "eggs", c("ssb", "biomass") := list(NA, 5)]
  expect_refusal(
    with_table_of(indices = mixed), "row 6: eggs has the measure biomass, but ssb in row 3"
  )
  expect_refusal(past_observations(data), "are for a single stock")
  expect_output(print(fishery_data("iberian_sardine", catch = data.frame(
    year = 1978:2018, fleet = "purse_seine", catch = 50
  ))), "catch +41 rows +1978-2018 +yours +purse_seine")
})

test_that("gaps are filled as the help says, and each is stated", {
  frame <- stock_frame(data, stock_options(list(), NULL), 2006)
  yearly <- rbind(
    cbind(tables$at_age, year = 2002), transform(tables$at_age, year = 2005, m = 2 * m)
  )
  biology <- biology_matrices(with_table_of(at_age = yearly)$at_age, frame)
  expect_equal(biology$matrices$m[, 2], rep(c(0.35, 0.7), c(8, 4)))
  expect_match(biology$assumed, "latest earlier value.*2001, 2003-2004, 2006")
  x <- data$catch[fleet == "seine" & season == 1][, catch := c(NA, 10, NA, NA, 40, 0)]
  catch <- catch_matrices(x, frame)
  expect_equal(catch$catches[c(TRUE, FALSE), 1], c(0, 10, 20, 30, 40, 0))
  expect_equal(which(catch$is_unknown), c(5, 7))
  expect_match(catch$assumed, "estimated.*2003-2004|taken as 0 \\(2001")
  expect_refusal(catch_matrices(x[6, catch := NA], frame), "no value for seine in 2006")
  expect_said(last <- last_whole_year(data$catch[year < 2006 | season == 1]), "season 2 of 2006")
  expect_equal(last, 2005)
})

test_that("a sample's bins reach the model's, with plus groups and bins of its own", {
  ages <- data.frame(
    year = rep(2001:2002, c(3, 2)), fleet = "seine", age = c("1", "3", "6", "1", "2+"),
    number = c(1, 1, 2, 3, 1), sample_size = 10
  )
  samples <- model_samples(with_table_of(ages = ages)$ages, "age", 1:4, function(row) list())
  expect_equal(samples$cells$observed, c(0.25, 0, 0.25, 0.5, 0.75, 0.25))
  expect_equal(samples$engine[[1]][c("from", "to")], list(from = c(0, 2, 3, 4), to = 2:5))
  expect_equal(samples$engine[[2]][c("from", "to")], list(from = c(0, 2), to = c(2, 5)))
  expect_equal(reading_matrix(c(0.5, 1.5, 2.5), rep(0.5, 3))[2, ], diff(pnorm(c(-Inf, -1, 1, Inf))))
})
