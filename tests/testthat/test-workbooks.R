# A workbook of one sheet, from the XML of its rows and of its settings for calculation.
workbook <- function(rows, calculation = "", formats = character(), frame = parent.frame()) {
  skip_if_not_installed("readxl")
  skip_if_not_installed("xml2")
  skip_if_not(nzchar(Sys.which("zip")))
  folder <- withr::local_tempdir(.local_envir = frame)
  main <- "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'"
  kinds <- "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
  links <- function(...) {
    targets <- c(...)
    link <- "<Relationship Id='%1$s' Type='%2$s/%1$s' Target='%3$s'/>"
    c(
      "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>",
      sprintf(link, names(targets), kinds, targets),
      "</Relationships>"
    )
  }
  ids <- 163 + seq_along(formats)
  parts <- list(
    "_rels/.rels" = links(officeDocument = "xl/workbook.xml"),
    "xl/_rels/workbook.xml.rels" = links(worksheet = "sheet.xml", styles = "styles.xml"),
    "xl/workbook.xml" = sprintf(
      "<workbook %s xmlns:r='%s'><sheets><sheet name='a' sheetId='1' r:id='worksheet'/></sheets>
       <calcPr %s/></workbook>", main, kinds, calculation
    ),
    "xl/styles.xml" = c(
      sprintf("<styleSheet %s><numFmts>", main),
      sprintf("<numFmt numFmtId='%d' formatCode='%s'/>", ids, formats), "</numFmts><cellXfs>",
      sprintf("<xf numFmtId='%d'/>", c(0, ids)), "</cellXfs></styleSheet>"
    ),
    "xl/sheet.xml" = c(
      sprintf("<worksheet %s><sheetData>", main),
      sprintf("<row r='%s'>%s</row>", sub("^<c r='[A-Z]+([0-9]+).*", "\\1", rows), rows),
      "</sheetData></worksheet>"
    )
  )
  withr::local_dir(folder)
  for (name in names(parts)) {
    dir.create(dirname(name), showWarnings = FALSE, recursive = TRUE)
    writeLines(parts[[name]], name)
  }
  utils::zip("book.xlsx", names(parts), flags = "-q")
  file.path(folder, "book.xlsx")
}

header_row <- function(...) {
  names <- c(...)
  cells <- "<c r='%s1' t='inlineStr'><is><t>%s</t></is></c>"
  paste(sprintf(cells, LETTERS[seq_along(names)], names), collapse = "")
}

test_that("a formula is a value only if it has been calculated", {
  read <- function(cell, ..., name = "sardine_biomass") {
    rows <- c(header_row("year", name, "notes"), paste0("<c r='A2'><v>2016</v></c>", cell))
    read_observations(workbook(rows, ...))
  }
  formula <- function(value) paste0("<c r='B2'><f>800+63</f>", value, "</c>")
  expect_equal(read(formula("<v>863</v>"))$sardine_biomass, 863)
  expect_equal(read(formula("<v>0</v>"), "calcMode='manual'")$sardine_biomass, 0)
  named <- "column sardine_biomass, row 2: the formula in cell B2 has not been calculated"
  marks <- c("fullCalcOnLoad='1'", "calcCompleted='false'", "calcMode='manual' calcOnSave='0'")
  for (mark in marks) expect_refusal(read(formula("<v>0</v>"), mark), named)
  expect_refusal(read(formula("<v>712</v>"), marks[1]), named)
  expect_refusal(read(formula("")), named)
  expect_refusal(read(formula("<v></v>")), named)
  # One that is not read does no harm, unless it fills a cell that is.
  note <- "<c r='B2'><v>863</v></c><c r='C2'><f>1+1</f><v>0</v></c>"
  expect_equal(read(note, marks[1])$sardine_biomass, 863)
  filled <- c(
    header_row("notes", "sardine_biomass"),
    "<c r='A2'><f t='array' ref='A2:B2'>C9:D9</f><v>0</v></c><c r='B2'><v>0</v></c>"
  )
  expect_refusal(read_observations(workbook(filled, marks[1])), "cell A2 has not been calculated")
})

test_that("a far cell is refused before its sheet is read", {
  rows <- c(header_row("sardine_biomass"), "<c r='A2'><v>863</v></c>")
  for (address in c("XFD1048576", "C900000", "XFD100")) {
    far <- workbook(c(rows, sprintf("<c r='%s'><v>1</v></c>", address)))
    expect_refusal(read_observations(far), paste("cell", address, "lies far"))
  }
  # A cell that is only formatted takes no room.
  formatted <- workbook(c(rows, "<c r='XFD1048576' s='1'/>"), formats = "0.0")
  expect_equal(read_observations(formatted)$sardine_biomass, 863)
  expect_refusal(check_reach(cell_places(c("B2", "IV65536")), 2, "An xls sheet"), "IV65536")
})

test_that("a workbook that unpacks to too much is refused", {
  withr::local_options(pelagicmse.max_memory = 0.04)
  padding <- strrep(" ", 2e6)
  large <- workbook(c(header_row("year"), paste0("<c r='A2'><v>2016</v></c>", padding)))
  expect_refusal(read_observations(large), "unpacks to 2 MB; the limit for a workbook is 1 MB")
})

test_that("a scenario's workbook has flags and multipliers, but no changes", {
  read <- function(name, cell, ...) {
    rows <- c(header_row("year", name), paste0("<c r='A2'><v>2026</v></c><c r='B2' ", cell, "</c>"))
    sprat(scenario = workbook(rows, ...))$settings$scenario[[2]]
  }
  expect_equal(read("biomass_missed", "t='b'><v>1</v>"), 1)
  expect_equal(read("biomass_missed", "t='b'><v>0</v>"), 0)
  expect_refusal(read("m", "t='b'><v>1</v>"), "TRUE is not a number")
  styled <- "s='1'><v>0.2</v>"
  expect_equal(expect_silent(read("landed", styled, formats = "0%")), 0.2)
  expect_refusal(read("m", styled, formats = "+0%;-0%"), "row 2: [+]20% is written as a change")
  expect_refusal(read("m", styled, formats = "\\+0.0"), "[+]0.2 is written as a change")
  expect_said(read("m", styled, formats = "0%"), "not as a change")
})

test_that("an old xls workbook is read, and an empty sheet is passed over", {
  skip_if_not_installed("readxl")
  skip_if_not_installed("writexl")
  old <- data_source(
    readxl::readxl_example("datasets.xls"), c(sardine_biomass = "hp"),
    sheet = "mtcars", ignore = "*"
  )
  expect_equal(read_observations(old)$sardine_biomass, datasets::mtcars$hp)
  sheets <- list(empty = data.frame(), surveys = data.frame(sardine_biomass = 863))
  file <- writexl::write_xlsx(sheets, withr::local_tempfile(fileext = ".xlsx"))
  expect_equal(read_observations(file)$sardine_biomass, 863)
})
