# The tables of the ICES Standard Graphs, and files in the Lowestoft format.

graphs <- data.frame(
  Year = 2022:2024, recruitment = c(6e7, 7e7, 5e7), low_SSB = 1, SSB = c(170e3, 220e3, 240e3),
  catches = c(40e3, NA, NA), landings = c(39e3, 30e3, NA), discards = c(1e3, 2e3, NA), F = 0.3,
  fishstock = "spr.1", recruitment_age = 0, units = "tonnes", stockSizeDescription = "SSB",
  stockSizeUnits = "tonnes", RecruitmentAge = 0
)
history_from <- function(x) om_history(any_scale(suppressMessages(sprat(history = x))))

test_that("a Standard Graphs table is a history, in either of its layouts", {
  file <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv(graphs, file)
  download <- with(graphs, data.frame(
    Year, Recruitment = recruitment / 1000, StockSize = SSB, Catches = c(40e3, 32e3, NA),
    UnitOfRecruitment = "NE6", StockSizeDescription = "SSB", StockSizeUnits = "t"
  ))
  for (x in list(graphs, file, data_source(file), download)) {
    history <- history_from(x)
    expect_equal(history$ssb, c(170, 220, 240))
    expect_equal(history$recruits, c(60, 70, 50))
    expect_equal(history$catch, c(40, 32, NA))
  }
  expect_refusal(read_assessment(file), "as the `history`")
  expect_refusal(read_draws(file), "as the `history`")
})

test_that("a Standard Graphs table of something else is refused", {
  expect_refusal(history_from(transform(graphs, stockSizeDescription = "B/Bmsy")), "B/Bmsy")
  expect_refusal(history_from(transform(graphs, stockSizeUnits = "ratio")), "ratio")
  expect_refusal(history_from(transform(graphs, recruitment_age = 1)), "recruits of age 1")
  expect_refusal(history_from(transform(graphs, fishstock = 1:3)), "must be of one assessment")
})

lowestoft <- list(
  cn.dat = c("Catch numbers", "1 2", "2001 2003", "1 2", "1", "1000 500 9", "-1 -1", "2e3\t0"),
  cw.dat = c("Catch weights (g)", "1 3", "2001 2003", "1 2", "2", "10 20"),
  WEST.txt = c("Stock weights", "1 99", "2001 2003", "1 2", "5", "0.01", "0.02", "0.03"),
  mortality.dat = c("M", "1 5", "2001 2003", "1 2", "3", "0.4"),
  mo.dat = c("Maturity", "1 6", "2001 2003", "1 2", "2", "0.5 1", ""),
  lf.dat = c("Landed", "1 1", "2001 2003", "1 2", "3", "1"),
  survey.dat = c(
    "Surveys", "102", "Acoustic, May", "2001 2002", "1 1 0.3 0.5", "1 2", "2 800 -1", "1 300 100",
    "Eggs", "2003 2003", "1 1 0 0", "-1 -1", "1 7000"
  ),
  notes.txt = "Nothing to read"
)
lowestoft_data <- function(..., tables = list()) {
  folder <- withr::local_tempdir()
  files <- utils::modifyList(lowestoft, list(...))
  Map(writeLines, files, file.path(folder, names(files)), sep = "\r\n")
  do.call(fishery_data, c(list("single_stock", lowestoft = folder), tables))
}

test_that("Lowestoft files in each layout become the tables of a fit", {
  expect_message(data <- lowestoft_data(), "'lf.dat' is not used")
  expect_equal(data$catch$catch, c(0.02, NA, 0.02))
  expect_equal(data$ages[year == 2001, number / sum(number)], c(2, 1) / 3)
  expect_equal(unique(data$ages$year), c(2001, 2003))
  expect_equal(data$at_age$weight, rep(c(10, 20, 30), each = 2))
  expect_equal(data$at_age$catch_weight, rep(c(10, 20), 3))
  expect_equal(c(data$at_age$m[6], data$at_age$maturity[5]), c(0.4, 0.5))
  expect_equal(data$indices$survey, c(paste("Acoustic May age", c(1, 1, 2)), "Eggs"))
  expect_equal(data$indices$numbers, c(400, 300, 100, NA) / 1e6)
  expect_equal(data$indices$timing, c(0.4, 0.4, 0.4, NA))
  expect_equal(data$indices$ssb[4], 7)
  own <- list(ages = data.frame(year = 2001, age = 1:2, number = 1, sample_size = 9))
  expect_equal(suppressMessages(lowestoft_data(tables = own))$ages$sample_size, c(9, 9))
})

test_that("a Lowestoft file that is damaged, absent or given to another reader is named", {
  refused <- function(text, ...) expect_refusal(suppressMessages(lowestoft_data(...)), text)
  refused("cn.dat' ends too soon", cn.dat = head(lowestoft$cn.dat, -1))
  refused("cn.dat', row 7: needs 2 numbers", cn.dat = replace(lowestoft$cn.dat, 7, "5"))
  refused("row 7: has more numbers", cw.dat = c(lowestoft$cw.dat, "10 20"))
  refused("pf.dat' does not start as", pf.dat = "0.5")
  refused("one file of maturity, and has 0", mo.dat = NULL)
  refused("one file of catch_weight, and has 0", cw.dat = NULL, lw.dat = lowestoft$cw.dat)
  refused("and has 2", canum.dat = lowestoft$cn.dat)
  for (name in c("cn.dat", "survey.dat")) {
    file <- lines_file(lowestoft[[name]], name)
    expect_refusal(read_assessment(file), "as `lowestoft`")
    expect_refusal(
      fishery_data("single_stock", catch = dirname(file), at_age = file), "as `lowestoft`"
    )
  }
})
