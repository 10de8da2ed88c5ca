# The floors of CONTRIBUTING.md. These tests read the source, which an installed copy lacks.

root <- test_path("..", "..")
skip_if_not(dir.exists(file.path(root, "R")), "The floors are only in the source.")

# From the ground up. Code may call its own room, and any that comes before it.
shared_rooms <- c(
  "RcppExports", "util", "check", "write", "user", "fishery", "store", "read", "om", "stock",
  "draws", "mp", "words", "engine", "stats", "run", "tune", "advice", "assessment", "entry", "plot",
  "report",
  "slick", "explore"
)
rooms <- c(shared_rooms, "single-stock", "south-africa", "description")
of_a_fishery <- paste0(
  "sardine|anchovy|pilchard|south_africa|single_stock|omp[0-9]|ads_ratio|alpha_|\\bbeta\\b|",
  "\\bjoint\\b|\\b(west|south|east)\\b|agulhas|november"
)

files <- setdiff(list.files(file.path(root, "R")), "pelagicmse-package.R")
room_of <- function(file) rooms[startsWith(sub("[.]R$", "-", file), paste0(rooms, "-"))][1]

# Each object that the package defines, with its `room` and the names that it `uses`. Those include
# the names in a message's braces, and in strings, as the task of a worker is.
objects <- unlist(recursive = FALSE, lapply(files, function(file) {
  code <- Filter(function(x) rlang::is_call(x, "<-"), as.list(parse(file.path(root, "R", file))))
  names(code) <- vapply(code, function(x) as.character(x[[2]]), "")
  lapply(code, function(x) {
    text <- deparse1(x[[3]])
    pattern <- "(?<=[{])\\w+(?=[(])|(?<=run_jobs[(]\")\\w+"
    in_text <- regmatches(text, gregexpr(pattern, text, perl = TRUE))
    uses <- suppressWarnings(codetools::findGlobals(as.function(list(x[[3]]))))
    list(room = room_of(file), uses = c(uses, unlist(in_text)))
  })
}))

test_that("every R file has the prefix of a room, and no name is defined twice", {
  expect_equal(Filter(function(file) is.na(room_of(file)), files), character())
  expect_equal(names(objects)[duplicated(names(objects))], character())
})

test_that("code calls only downwards, but for the list of fisheries", {
  level <- vapply(objects, function(x) match(x$room, rooms), 0L)
  upward <- unlist(Map(function(x, name) {
    sprintf("%s calls %s", name, intersect(x$uses, names(which(level > level[[name]]))))
  }, objects, names(objects)), use.names = FALSE)
  expect_equal(sort(upward), paste("fisheries calls", c("single_stock", "south_africa")))
})

test_that("one fishery never calls the other", {
  in_room <- function(room) Filter(function(x) x$room %in% room, objects)
  used <- unlist(lapply(in_room("south-africa"), `[[`, "uses"))
  expect_equal(intersect(used, names(in_room("single-stock"))), character())
})

test_that("shared code names no species, place or constant of a fishery", {
  shared <- files[vapply(files, room_of, "") %in% setdiff(shared_rooms, "entry")]
  for (file in setdiff(shared, "fishery-list.R")) {
    tokens <- utils::getParseData(parse(file.path(root, "R", file), keep.source = TRUE))
    code <- tokens$text[tokens$terminal & tokens$token != "COMMENT"]
    expect_equal(grep(of_a_fishery, code, TRUE, value = TRUE), character(), label = file)
  }
  folders <- file.path(root, "src", c(".", "core/base", "core/stock", "core/run"))
  for (file in list.files(folders, "[.](h|cpp)$", full.names = TRUE)) {
    code <- sub("//.*", "", readLines(file))
    expect_equal(grep(of_a_fishery, code, TRUE, value = TRUE), character(), label = file)
  }
})
