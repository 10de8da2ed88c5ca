# The layers of CONTRIBUTING.md. These tests read the source, which an installed copy lacks.

root <- test_path("..", "..")
fishery_prefixes <- c("fishery", "south-africa", "assessment", "single-stock")
shared_prefixes <- c(
  "stock", "om", "mp", "run", "stats", "tune", "advice", "store", "plot", "report", "explore",
  "read", "write", "check", "util"
)
of_a_fishery <- "sardine|anchovy|pilchard|south_africa|single_stock|omp[0-9]"

r_files <- function(prefixes) {
  Sys.glob(file.path(root, "R", paste0(prefixes, "-*")))
}

r_tokens <- function(file) {
  data <- utils::getParseData(parse(file, keep.source = TRUE))
  data[data$terminal & data$token != "COMMENT", ]
}

defined <- function(files) {
  code <- unlist(lapply(files, function(file) as.list(parse(file))))
  assigned <- Filter(function(x) rlang::is_call(x, "<-"), code)
  vapply(assigned, function(x) as.character(x[[2]]), "")
}

test_that("every R file has the prefix of its layer", {
  skip_if_not(dir.exists(file.path(root, "R")))
  placed <- basename(r_files(c(fishery_prefixes, shared_prefixes)))
  expect_setequal(
    setdiff(list.files(file.path(root, "R")), placed), c("RcppExports.R", "pelagicmse-package.R")
  )
})

test_that("no name is defined twice", {
  skip_if_not(dir.exists(file.path(root, "R")))
  names <- defined(list.files(file.path(root, "R"), full.names = TRUE))
  expect_equal(names[duplicated(names)], character())
})

test_that("the stock and run layers name no species or fishery, and call into none", {
  skip_if_not(dir.exists(file.path(root, "R")))
  own <- defined(r_files(fishery_prefixes[-1]))
  for (file in r_files(shared_prefixes)) {
    named <- grep(of_a_fishery, r_tokens(file)$text, ignore.case = TRUE, value = TRUE)
    used <- lapply(defined(file), function(name) {
      x <- get(name, asNamespace("pelagicmse"))
      if (is.function(x)) codetools::findGlobals(x)
    })
    expect_equal(c(named, intersect(unlist(used), own)), character(), label = basename(file))
  }
  folders <- file.path(root, "src", c(".", "core/base", "core/stock", "core/run"))
  for (file in list.files(folders, "[.](h|cpp)$", full.names = TRUE)) {
    code <- sub("//.*", "", readLines(file))
    expect_equal(grep(of_a_fishery, code, ignore.case = TRUE, value = TRUE), character())
  }
})
