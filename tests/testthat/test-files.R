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

test_that("a workbook's percent cells are shares once, and its error cells are refused", {
  skip_if_not_installed("readxl")
  mp <- management_procedure("omp08", beta = 0.163, alpha_ns = 0.889)
  file <- function(name) test_path("files", name)
  seen <- expect_silent(read_observations(file("percent-cells.xlsx")))
  expect_identical(c(seen$ratio_survey, seen$ratio_catch), c(0.0231, 0.089))
  expect_within(recommend_tac(mp, file("percent-cells.xlsx"))$sardine_tab_revised, 35.86, 0.005)
  expect_refusal(read_observations(file("error-cell.xlsx")), "TAC initial, row 2: #DIV/0! is not")
  expect_refusal(read_observations(file("observations.ods")), "save it as xlsx or CSV")
  formats <- c("0.0%", "0.0&quot;%&quot;", "0.0\\%", "0.0_%")
  xml <- paste0(
    "<styleSheet xmlns='urn:styles'><numFmts>",
    paste0("<numFmt numFmtId='", 164:167, "' formatCode='", formats, "'/>", collapse = ""),
    "</numFmts><cellXfs>", paste0("<xf numFmtId='", c(0, 9, 164:167), "'/>", collapse = ""),
    "</cellXfs></styleSheet>"
  )
  styles <- number_styles(xml2::read_xml(xml))
  expect_equal(styles$places[match(0:5, styles$id)], c(NA, 2, 2, 0, 0, NA))
})

test_that("percentages in text are read once, and doubtful ones are pointed out", {
  ratio <- function(header, cell) read_lines(c(paste0("year;", header), paste0("2016;", cell)))[[2]]
  cases <- list(c("ratio_catch", "8.9%"), c("Ratio catch (%)", "8,9 %"), c("% ratio catch", "8.9"))
  for (x in cases) {
    expect_equal(expect_silent(ratio(x[1], x[2])), 0.089)
  }
  expect_warning(ratio("Ratio catch (%)", "0.089"), "would\\s+mean")
  expect_refusal(ratio("sardine_biomass", "8.9%"), "is a percentage")
  expect_said(ratio("ratio_catch", "#N/A"), "#N/A in ratio_catch read as missing")
})

test_that("a header may have its words in any order, and its unit in any spelling", {
  tac <- function(header, cell) read_lines(c(header, cell))$announced_anchovy_tac_initial
  cells <- c(
    "Announced initial anchovy TAC" = "200", "initial anchovy TAC announced (x1000 t)" = "200",
    "AnnouncedInitialAnchovyTAC [10^3 t]" = "200",
    "Announced anchovy TAC ('000 t), initial" = "200",
    "Announced initial anchovy TAC (million t)" = "0.2",
    "Announced initial TAC of anchovy in thousands of tonnes" = "200",
    "Announced initial anchovy TAC (10\u00b3 metric tons)" = "200",
    "Announced initial anchovy TAC (kg)" = "2e8"
  )
  for (header in names(cells)) {
    expect_equal(
      tac(paste0("year;", header), paste0("2016;", cells[[header]])), 200, label = header
    )
  }
  expect_refusal(tac("Announced initial anchovy TAC (Mt)", "0.2"), "cannot be in \"mt\"")
  expect_refusal(
    tac("year,Announced anchovy TAC", "2016,200"), "unknown column Announced anchovy TAC"
  )
})

test_that("row names, comment headers, mixed blanks and stray text make no difference", {
  table <- data.frame(expected[, 1:3], survey_start = NA_real_)
  for (separator in c("\t", ",", ";", " ")) {
    for (quote in c(TRUE, FALSE)) {
      file <- withr::local_tempfile()
      utils::write.table(
        table, file, quote = quote, sep = separator, na = if (separator == " ") "NA" else ""
      )
      expect_equal(expect_silent(read_observations(file)), as.data.table(table))
    }
  }
  rows <- c("2007\t712.557 1380.28  0.548", " 2008 NA\t2106.5\t1 ")
  for (first in c(paste("#", gsub(",", " ", header)), gsub(",", "\t", header))) {
    expect_equal(read_lines(c(first, rows)), expected)
  }
  expect_said(
    found <- read_lines(c("Output of run 3", rows, "Done in 20 s"), col_names = names(expected)),
    "row 1: \"Output of run 3\" is not read.*row 4"
  )
  expect_equal(found, expected)
  expect_said(read_lines(c("year,sardine_biomass,by", "2016,1,a", "#2017,2,b")), "row 3: .#2017")
  expect_refusal(
    read_lines(c(rows[1], "a gap", rows[2]), col_names = names(expected)), "row 2: has 2"
  )
  expect_warning(read_lines(c("sardine_biomass\tanchovy_biomass", "3\t363\t")), "row name")
})

test_that("surveys and catches are read by area, and with columns for each stock", {
  series <- function(name, ...) read_series(saved(c(...)), name)
  expect_equal(
    series(
      "november", "year,Anchovy (kt),Sardine (thousands of tonnes),CV anchovy",
      "2019,843.7,193.6,0.205"
    ),
    data.table(
      year = 2019, stock = c("sardine", "anchovy"), biomass = c(193.6, 843.7), cv = c(NA, 0.205)
    )
  )
  expect_equal(series("november", "year,Sardine,CV", "2019,193.6,0.3")$cv, 0.3)
  expect_warning(
    series("november", "year,Sardine,Anchovy,CV", "2019,193.6,843.7,0.3"), "CV is not read"
  )
  expect_equal(
    series("november", "year,species,area,biomass", "2019,sardine,west,43.6")$stock, "sardine_west"
  )
  expect_equal(
    series("november", "year,Region,Sardine", "2019,East coast,150")$stock, "sardine_south"
  )
  expect_refusal(series("november", "year,area,Sardine", "2019,wset,150"), "wset is not one of")
  expect_refusal(
    series("catch", "year,species,area,total", "2019,sardine,west,4"), "sardine_west is not"
  )
  expect_equal(
    series(
      "recruit", "species area year recruits cv", "anchovy total 2016 118.1 0.22", "",
      "sardine west 2016 0.811 NA"
    )$recruits,
    c(118.1, 0.811)
  )
  catch <- series(
    "catch", "year,anchovy_kt,sardine_kt,directed,source", "2016,260.205,79.44,60,fao"
  )
  expect_equal(
    as.list(catch[, 2:4]),
    list(stock = c("sardine", "anchovy"), total = c(79.44, 260.205), directed = c(60, NA))
  )
  expect_equal(nrow(fishery_data(recruit = fishery_data()$recruit[0])$recruit), 0)
  expect_equal(nrow(series("recruit", "year,stock,recruits")), 0)
})

test_that("a plain number has the value that the full reader gives it, and keeps its text", {
  withr::local_seed(1)
  x <- stats::runif(300) * 10^sample(-20:20, 300, TRUE)
  text <- c(sprintf("%.17g", x), sprintf("%.4f", x), "-0", "007", "0.125", "1234.567", "4.9e-324")
  grid <- split_text(paste(text, collapse = ";"), ";", NULL)
  read <- is.na(grid$cells)
  expect_gt(mean(read), 0.99)
  expect_identical(grid$numbers[read], nearest_doubles(text)[read])
  expect_identical(grid_row(grid, 1), text)
  doubtful <- c("1.380", "12,380", "12.380e1", "1.", ".5", "+1", "1e", "1 380", "2%", "1.2.3", "-")
  expect_identical(split_text(paste(doubtful, collapse = ";"), ";", NULL)$cells, doubtful)
  quoted <- split_text('"1,5",2.5,3', ",", ",")
  expect_equal(quoted$numbers, c(1.5, NA, 3))
  expect_equal(grid_row(quoted, 1), c("1,5", "2.5", "3"))
})
