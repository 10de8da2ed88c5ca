# Excel workbooks. readxl gives each cell's value; whether it is an error or shows as a percentage
# is only in the workbook's own XML.

workbook_grid <- function(source, specs_of, label) {
  if (length(grepRaw("opendocument", readBin(source$x, "raw", 100), fixed = TRUE)) > 0) {
    abort("{label} is an OpenDocument file, which cannot be read; save it as xlsx or CSV.")
  }
  require_packages("readxl", "Reading a workbook")
  kind <- if (identical(readxl::format_from_signature(source$x), "xls")) "xls" else "xlsx"
  or_refuse <- function(code) {
    tryCatch(code, error = function(e) {
      abort("{label} could not be read as a workbook; save it as xlsx or CSV.", parent = e)
    })
  }
  names <- or_refuse(sheet_names(source$x, kind))
  chosen <- if (is.numeric(source$sheet)) names[source$sheet] else source$sheet %||% names
  if (!all(chosen %in% names)) abort("{label} has no such {.arg sheet}; it has {.val {names}}.")
  grids <- or_refuse(
    lapply(rlang::set_names(match(chosen, names), chosen), sheet_grid, source$x, kind)
  )
  headers <- rbindlist(lapply(grids, best_header, source, specs_of))
  best <- order(-headers$score, -headers$numbers)[1]
  rivals <- names(grids)[headers$score > 0 & headers$score >= max(headers$score) / 2]
  if (length(rivals) > 1) {
    abort(
      "{label} has tables in sheets {.val {rivals}}; choose with {.code data_source(sheet = )}."
    )
  }
  others <- setdiff(names(grids)[headers$numbers > 0], names(grids)[best])
  if (length(others) > 0) note_unused("{label}: nothing is read from {.val {others}}.")
  label <- paste0(label, ", sheet '", names(grids)[best], "'")
  c(grids[[best]], list(row = headers$row[best], separator = "", label = label, kind = kind))
}

# readxl goes by the extension, which may be wrong.
sheet_names <- function(file, kind) {
  if (tolower(tools::file_ext(file)) != kind) {
    file <- write_bytes(file_bytes(file), withr::local_tempfile(fileext = paste0(".", kind)))
  }
  readxl::excel_sheets(file)
}

sheet_grid <- function(index, file, kind) {
  read <- if (kind == "xls") readxl::read_xls else readxl::read_xlsx
  columns <- read(
    file, index, readxl::cell_limits(c(1, 1), c(NA, NA)),
    col_names = FALSE, col_types = "list", .name_repair = "minimal", progress = FALSE
  )
  marked <- if (kind == "xlsx") marked_cells(file, index)
  cells <- matrix("", max(nrow(columns), marked$row), max(ncol(columns), marked$column))
  values <- as.character(unlist(lapply(columns, workbook_text), use.names = FALSE))
  cells[seq_len(nrow(columns)), seq_along(columns)] <- values
  if (length(marked$row) > 0) {
    at <- cbind(marked$row, marked$column)
    is_share <- is.na(marked$error) & grepl("^-?[0-9][.][0-9]+e", cells[at])
    shares <- at[is_share, , drop = FALSE]
    cells[shares] <- sprintf("%s%%", shift_point(cells[shares], marked$places[is_share]))
    cells[at] <- fcoalesce(marked$error, cells[at])
  }
  list(cells = fcoalesce(c(t(cells)), "NA"), widths = rep(ncol(cells), nrow(cells)))
}

# Numbers are written with an exponent, which no decimal convention can misread.
workbook_text <- function(cells) {
  vapply(cells, function(x) {
    if (inherits(x, "POSIXct")) {
      format(x, "%Y-%m-%d", tz = "UTC")
    } else if (is.numeric(x)) {
      sprintf("%.16e", x)
    } else {
      if (is.na(x)) "" else as.character(x)
    }
  }, "")
}

# The elements called `name` whose opening tag matches `having`, as text. None holds its own kind.
xml_elements <- function(xml, name, having = "") {
  pattern <- sprintf("(?s)<%1$s(?=[\\s/>])%2$s[^>]*?(?:/>|>.*?</%1$s>)", name, having)
  as.character(unlist(regmatches(xml, gregexpr(pattern, xml, perl = TRUE, useBytes = TRUE))))
}

xml_attribute <- function(elements, name) {
  pattern <- paste0("(?s)^[^>]*?\\s", name, "=([\"'])(.*?)\\1.*")
  found <- grepl(pattern, elements, perl = TRUE, useBytes = TRUE)
  ifelse(found, sub(pattern, "\\2", elements, perl = TRUE, useBytes = TRUE), NA_character_)
}

# The `row` and `column` of each cell that holds an `error`, or that shows a percent sign after its
# value times 10^`places`.
marked_cells <- function(file, index) {
  members <- utils::unzip(file, list = TRUE)
  part <- function(ending) {
    name <- members$Name[endsWith(paste0("/", members$Name), paste0("/", ending))][1]
    xml <- if (is.na(name)) "" else rawToChar(zip_member(file, name, members))
    gsub("<(/?)\\w+:", "<\\1", xml, perl = TRUE, useBytes = TRUE)
  }
  id <- xml_attribute(xml_elements(part("workbook.xml"), "sheet"), "\\w+:id")[index]
  links <- xml_elements(part("workbook.xml.rels"), "Relationship")
  sheet <- part(sub("^/", "", xml_attribute(links, "Target")[xml_attribute(links, "Id") == id]))
  places <- percent_styles(part("styles.xml"))
  styles <- paste(c(which(!is.na(places)) - 1, "none"), collapse = "|")
  cells <- xml_elements(sheet, "c", paste0(
    "(?=[^>]*\\s(?:t=[\"']e|s=[\"'](?:", styles, "))[\"']|[^>]*><f[\\s/>])"
  ))
  value <- sub("(?s)^.*?<v>(.*?)</v>.*|.*", "\\1", cells, perl = TRUE, useBytes = TRUE)
  type <- fcoalesce(as.character(xml_attribute(cells, "t")), "n")
  uncalculated <- grepl("<f[ />]", cells, useBytes = TRUE) & !nzchar(value) & type == "n"
  error <- ifelse(type == "e", value, ifelse(uncalculated, "=formula with no stored value", NA))
  places <- places[as.integer(xml_attribute(cells, "s")) + 1]
  kept <- !is.na(error) | (!is.na(places) & nzchar(value))
  address <- xml_attribute(cells[kept], "r")
  if (anyNA(address)) stop("It does not say where its cells stand.", call. = FALSE)
  list(
    row = as.integer(sub("^[A-Z]+", "", address)), error = as.character(error[kept]),
    column = vapply(strsplit(sub("[0-9]+$", "", address), ""), function(x) {
      sum(match(rev(x), LETTERS) * 26^(seq_along(x) - 1))
    }, 0),
    places = places[kept]
  )
}

# For each style: 2 if it shows a percentage, 0 if it only adds the sign as text, and otherwise NA.
percent_styles <- function(xml) {
  formats <- xml_elements(xml_elements(xml, "numFmts"), "numFmt")
  codes <- c(
    "9" = "0%", "10" = "0.00%", # built in
    rlang::set_names(xml_attribute(formats, "formatCode"), xml_attribute(formats, "numFmtId"))
  )
  code <- codes[as.character(
    xml_attribute(xml_elements(xml_elements(xml, "cellXfs"), "xf"), "numFmtId")
  )]
  bare <- gsub("&quot;.*?&quot;|\".*?\"|[\\\\_*].", "", code, perl = TRUE, useBytes = TRUE)
  has_sign <- function(x) grepl("%", x, fixed = TRUE, useBytes = TRUE)
  ifelse(has_sign(bare), 2L, ifelse(has_sign(gsub("_%", "", code, useBytes = TRUE)), 0L, NA))
}
