# The files and objects of other programs, and which function reads each of them.

foreign_titles <- c(
  sam = "a SAM fit", flstock = "an FLStock", synthesis = "a Stock Synthesis report",
  sms = "an SMS summary", graphs = "an ICES Standard Graphs table", lowestoft = "Lowestoft data",
  r_file = "a file of R objects", flr = "an FLR object, but not one FLStock"
)

foreign_reader <- function(kind) {
  switch(kind,
    graphs = "Give it to {.fn operating_model} as the {.arg history}.",
    lowestoft = "Give the folder to {.fn fishery_data} as {.arg lowestoft}.",
    r_file = "Give an assessment to {.fn read_assessment}, and what this package saved to
              {.fn load_mse}. Open anything else with {.fn readRDS} or {.fn load}.",
    flr = "Give {.fn read_assessment} one FLStock that has the estimated numbers and F.",
    "Give it to {.fn read_assessment}."
  )
}

# One of the names above, or NULL. Most tests of an FLR object, even inherits(), would look for the
# package FLCore.
foreign_kind <- function(x) {
  class <- attr(x, "class")[1] %||% ""
  if (isS4(x)) {
    if (class %in% c("FLStock", "FLStockR")) "flstock" else if (startsWith(class, "FL")) "flr"
  } else if (class == "sam") {
    "sam"
  } else if (is.data.frame(x)) {
    kind_of_header(paste(names(x), collapse = " "))
  } else if (is.list(x)) {
    if (all(c("natage", "timeseries") %in% names(x))) "synthesis"
  } else if (is_file(x)) {
    kind_of_file(x)
  } else if (rlang::is_string(x) && dir.exists(x)) {
    Find(function(kind) identical(kind, "lowestoft"), lapply(files_in(x), kind_of_file))
  }
}

is_file <- function(x) rlang::is_string(x) && utils::file_test("-f", x)

files_in <- function(folder) Filter(is_file, list.files(folder, full.names = TRUE))

kind_of_header <- function(text) {
  has <- function(pattern) grepl(pattern, text, ignore.case = TRUE, useBytes = TRUE)
  if (has("\\bspecies[.]n\\b") && has("\\bquarter\\b")) {
    "sms"
  } else if (has("\\bstocksize(units|description)\\b")) {
    "graphs"
  }
}

kind_of_file <- function(file) {
  if (tolower(tools::file_ext(file)) %in% c("rds", "rdata", "rda")) {
    return("r_file")
  }
  bytes <- tryCatch(readBin(file, "raw", 4000), error = function(e) raw(), warning = \(w) raw())
  text <- gsub("\r\n?", "\n", rawToChar(bytes[bytes > 0 & bytes < 128]))
  # After its title, a Lowestoft file has two codes, years and ages; or its number of surveys.
  pair <- function(x) paste0("[ \t]*", x, "[ \t,]+", x, "\\b.*\n")
  years <- pair("[12][0-9]{3}")
  lowestoft <- paste0(
    "^.*\n(", pair("[0-9]+"), years, pair("[0-9]{1,2}"), "|[ \t]*1[0-9]{2}\\b.*\n.*\n", years, ")"
  )
  if (grepl("Stock_Synthesis", text) && grepl("StartTime:", text)) {
    "synthesis"
  } else if (grepl(lowestoft, text, perl = TRUE)) {
    "lowestoft"
  } else {
    kind_of_header(text)
  }
}

refuse_foreign <- function(x, arg, kind = foreign_kind(x)) {
  if (!is.null(kind)) {
    label <- if (!isS4(x) && is_file(x)) paste0("File '", x, "'") else label_of(arg)
    abort(
      c("{label} is {foreign_titles[[kind]]}, which is not read here.", i = foreign_reader(kind)),
      class = "pelagicmse_wrong_reader"
    )
  }
}
