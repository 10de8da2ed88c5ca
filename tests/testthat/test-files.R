saved <- function(lines, encoding = "UTF-8", bom = NULL, eol = "\n", frame = parent.frame()) {
  file <- withr::local_tempfile(fileext = ".csv", .local_envir = frame)
  text <- paste0(enc2utf8(lines), eol, collapse = "")
  writeBin(c(as.raw(bom), iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]]), file)
  file
}

read_lines <- function(lines, ...) read_observations(data_source(saved(lines), ...))

header <- "year,sardine_biomass,anchovy_biomass,survey_start"
clean <- c(header, "2007,712.557,1380.28,0.548", "2008,,2106.5,1")
expected <- data.table(
  year = c(2007, 2008), sardine_biomass = c(712.557, NA), anchovy_biomass = c(1380.28, 2106.5),
  survey_start = c(0.548, 1)
)

test_that("encodings and line ends make no difference", {
  titled <- c("Opname r\u00e9sum\u00e9", "", clean)
  files <- list(
    saved(clean), saved(clean, eol = "\r\n"), saved(clean, eol = "\r"),
    saved(clean, bom = c(0xef, 0xbb, 0xbf)), saved(titled, "CP1252"),
    saved(titled, "UTF-16LE", c(0xff, 0xfe)), saved(titled, "UTF-16BE", c(0xfe, 0xff)),
    saved(gsub(",", "\t", clean), "UTF-16LE")
  )
  for (file in files) expect_identical(read_observations(file), expected)
})

test_that("separators, number styles, headers, titles and missing marks make no difference", {
  variants <- list(
    c(gsub(",", ";", header), "2007;712,557;1 380,28;0,548", "2008;#;2\u00a0106,5;1"),
    c(gsub(",", ";", header), "2007;712,557;1.380,28;0,548", "2008;**;2.106,5;1"),
    c(header, "2007,712.557,\"1,380.28\",0.548", "2008,-,\"2,106.5\",1"),
    c(header, "2007,\"712,557\",\"1 380,28\",\"0,548\"", "2008,NA,\"2 106,5\",1"),
    c(gsub(",", "  ", header), " 2007  712.557 1.38028e+03  0.548", " 2008  -  2106.5  1"),
    c(" Year , Sardine Biomass (kt),ANCHOVY-BIOMASS,Survey start", clean[-1]),
    c("Surveys,,,", ",,,", clean[1:2], ",,,", "-,-,-,-", clean[3], "", "Source: the survey report"),
    c("# from the survey report", paste0(clean, ",")),
    c(
      "year,sardine_biomass (t),anchovy_biomass (tonnes),survey_start", "2007,712557,1380280,0.548",
      "2008,,2106500,1"
    )
  )
  for (lines in variants) expect_equal(read_lines(lines), expected, tolerance = 1e-15)
})

test_that("a workbook reads like the clean file", {
  skip_if_not_installed("readxl")
  skip_if_not_installed("writexl")
  file <- withr::local_tempfile(fileext = ".xlsx")
  writexl::write_xlsx(list(notes = data.frame(about = "surveys"), data = expected), file)
  expect_identical(read_observations(file), expected)
  writexl::write_xlsx(data.frame(year = 2016, survey_start = as.Date("2016-06-08")), file)
  expect_equal(read_observations(file)$survey_start, 1 + 7 / 30)
  writexl::write_xlsx(list(a = expected, b = expected), file)
  expect_refusal(read_observations(file), "sheets \"a\" and \"b\"")
  expect_identical(read_observations(data_source(file, sheet = "b")), expected)
  writeBin(readBin(file, "raw", 200), file)
  expect_refusal(read_observations(file), "could not be read as a workbook")
})

test_that("a survey's start may be a date", {
  start <- function(text, ...) {
    read_lines(c("year;survey_start", paste0("2007;", text)), ...)$survey_start
  }
  spellings <- c(
    "2007-05-18", "2007/05/18", "18/05/2007", "05/18/2007", "18.5.2007", "18 May 2007", "18-May-07",
    "May 18, 2007", "18 Mei 2007", "18th May", "20070518", "2007-05-18 00:00:00"
  )
  for (text in spellings) expect_equal(start(text), 17 / 31, label = text) # the paper's 0.548
  expect_refusal(start("08/06/2007"), "survey_start, row 2: 08/06/2007 is ambiguous")
  expect_equal(start("08/06/2007", date_order = "dmy"), 1 + 7 / 30) # the paper's 1.233
  expect_refusal(start("18 May 2006"), "not in the row's year")
  expect_refusal(start("31 June 2007"), "not a day from")
  expect_refusal(start("39220"), "row 2: 39220 is above 4")
})

test_that("what cannot be read for certain names the file, row, column and cause", {
  refused <- function(lines, pattern) {
    file <- saved(c("Title", "", lines))
    error <- expect_refusal(recommend_tac(omp04(), file), pattern)
    expect_match(conditionMessage(error), basename(file), fixed = TRUE)
  }
  refused(
    c("year;Sardine biomass", "2007;1,380"), "column Sardine biomass, row 4: 1,380 is ambiguous"
  )
  refused(c(clean, "2007,1,1,1"), "row 6: repeats the year of row 4")
  refused(c(header, "2007,-5,1,1"), "sardine_biomass, row 4: -5 is negative")
  refused(c(header, "2007,712557,1,1"), "sardine_biomass, row 4: 712557 looks like tonnes")
  refused(c(header, "2007,7l2,1,1"), "row 4: 7l2 is not a number")
  refused(c(header, "2007,712,5,1380,1"), "row 4: has 5 cells, but the header has 4")
  refused(c(header, "2007,712"), "row 4: has 2 cells")
  refused(c("year,sardine_biomas", "2007,712"), "Did you mean `sardine_biomass`")
  refused(c("year,year,sardine_biomass", "2007,2008,712"), "more than one column for year")
  refused(c(header, ",t,t,", "2007,712,1,1"), "sardine_biomass, row 4: t is not a number")
  refused(header, "no rows")
  refused(character(), "no header row")
  expect_equal(read_lines(c("year;sardine_biomass", "2007;1,380"), decimal = ",")[[2]], 1.38)
  expect_equal(read_lines(c("year;sardine_biomass", "2007;1,380"), decimal = ".")[[2]], 1380)
})

test_that("a file past the limit is refused before it is parsed", {
  expect_refusal(read_lines(c("year", rep("2007", 1.1e6))), "the limit is a million")
})

test_that("surveys and catches come through the same reader", {
  data <- fishery_data()
  as_saved <- function(table) {
    file <- withr::local_tempfile(fileext = ".csv", .local_envir = parent.frame())
    data.table::fwrite(table, file, sep = ";", dec = ",", na = "-", bom = TRUE, quote = FALSE)
    file
  }
  files <- list(as_saved(data$november), as_saved(data$recruit), as_saved(data$catch))
  again <- fishery_data("omp17", files[[1]], files[[2]], files[[3]])
  for (name in c("november", "recruit", "catch")) expect_equal(again[[name]], data[[name]])
})

test_that("exported text stays text", {
  table <- performance_table(run_mse(operating_model("omp17"), omp04(name = "=1+1"), 20, 1))
  file <- export_table(table, withr::local_tempfile(fileext = ".csv"))
  expect_equal(unique(fread(file)$mp), "'=1+1")
  expect_equal(fread(file)$value, table$value)
  expect_refusal(export_table(table, "table.txt"), "must end in .csv or .xlsx")
  skip_if_not_installed("readxl")
  skip_if_not_installed("writexl")
  file <- export_table(table, withr::local_tempfile(fileext = ".xlsx"))
  expect_equal(as.data.table(readxl::read_xlsx(file)), table)
  sheet <- utils::unzip(file, "xl/worksheets/sheet1.xml", exdir = withr::local_tempdir())
  expect_false(any(grepl("<f>", readLines(sheet, warn = FALSE), fixed = TRUE)))
})
