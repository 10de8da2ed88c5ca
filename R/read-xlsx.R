# What only the XML of an xlsx workbook says of its cells (ECMA-376, part 1, section 18): how far
# they reach, and which are errors, show a sign or have not been calculated.

# A function that parses the part of `file` whose name has this ending. It gives NULL for none.
xlsx_parts <- function(file) {
  members <- utils::unzip(file, list = TRUE)
  function(ending) {
    name <- members$Name[endsWith(paste0("/", members$Name), paste0("/", ending))][1]
    if (!is.na(name)) xml2::read_xml(zip_member(file, name, members), options = "COMPACT")
  }
}

# Paths call it x, whatever prefix the writer gave it.
main_namespace <- function(xml) c(x = xml2::xml_find_chr(xml, "namespace-uri(/*)", character()))

xml_at <- function(xml, path, find = xml2::xml_find_all) find(xml, path, main_namespace(xml))

# The cells at the `ends` of a sheet's rows, how many are `filled`, and those that are `marked`.
xlsx_sheet <- function(file, index) {
  part <- xlsx_parts(file)
  book <- part("workbook.xml")
  id <- xml2::xml_text(xml_at(book, "/*/x:sheets/x:sheet/@*[local-name() = 'id']"))[index]
  links <- xml_at(part("workbook.xml.rels"), "/*/x:Relationship")
  target <- xml2::xml_attr(links, "Target")[xml2::xml_attr(links, "Id") == id]
  sheet <- part(sub("^/", "", target))
  ends <- xml2::xml_text(xml_at(sheet, "/*/x:sheetData/x:row/x:c[*][last()]/@r"))
  is_stale <- needs_calculating(book) || needs_calculating(sheet)
  list(
    ends = cell_places(ends),
    filled = xml_at(sheet, "count(/*/x:sheetData/x:row/x:c[*])", xml2::xml_find_num),
    marked = marked_cells(sheet, number_styles(part("styles.xml")), is_stale)
  )
}

# Programs that write a formula without working it out store 0 or an old value with it, and leave
# one of these marks for Excel.
needs_calculating <- function(xml) {
  xml_at(xml, find = xml2::xml_find_lgl, "boolean(/*/*[self::x:calcPr or self::x:sheetCalcPr][
    @fullCalcOnLoad = '1' or @fullCalcOnLoad = 'true' or @calcCompleted = '0' or
    @calcCompleted = 'false' or
    (@calcMode = 'manual' and (@calcOnSave = '0' or @calcOnSave = 'false'))
  ])")
}

# The `row` and `column` of addresses such as "AB12".
cell_places <- function(address) {
  if (anyNA(address)) stop("It does not say where its cells stand.", call. = FALSE)
  letters <- sub("[0-9]+$", "", address)
  distinct <- unique(letters)
  columns <- vapply(strsplit(distinct, ""), function(x) {
    sum(match(rev(x), LETTERS) * 26^(seq_along(x) - 1))
  }, 0)
  row <- as.numeric(sub("^[A-Z]+", "", address))
  data.table(row, column = columns[match(letters, distinct)])
}

cell_address <- function(row, column) {
  letters <- character()
  while (column > 0) {
    letters <- c(LETTERS[(column - 1) %% 26 + 1], letters)
    column <- (column - 1) %/% 26
  }
  paste0(paste(letters, collapse = ""), plain_numbers(row))
}

# The places of the cells that hold `errors`, with their text; of those that are `styled`, with the
# columns of their `styles`; and of the formulas that are `uncalculated`, each with its `last` cell.
marked_cells <- function(sheet, styles, is_stale) {
  cells <- function(test) xml_at(sheet, paste0("/*/x:sheetData/x:row/x:c[", test, "]"))
  text_in <- function(nodes, path) {
    as.character(xml2::xml_text(xml2::xml_find_first(nodes, path, main_namespace(sheet))))
  }
  places <- function(nodes) cell_places(xml2::xml_attr(nodes, "r"))
  errors <- cells("@t = 'e' and x:v")
  ids <- paste(c("-", styles$id), collapse = " ")
  styled <- cells(sprintf("@s and contains(' %s ', concat(' ', @s, ' ')) and x:v != ''", ids))
  # A formula whose result is text may well give none.
  open <- cells(paste("x:f", if (!is_stale) "and not(x:v != '' or (x:v and @t = 'str') or x:is)"))
  # One formula can fill a range.
  filled <- text_in(open, "x:f[@t = 'array' or @t = 'dataTable']/@ref")
  ranges <- fcoalesce(filled, xml2::xml_attr(open, "r"))
  list(
    errors = cbind(places(errors), text = text_in(errors, "x:v")),
    styled = cbind(places(styled), rows_at(styles, match(xml2::xml_attr(styled, "s"), styles$id))),
    uncalculated = cbind(
      cell_places(sub(":.*", "", ranges)), last = cell_places(sub(".*:", "", ranges))
    )
  )
}

# The styles that change what a number means. One with `places` shows a percent sign after the value
# times 10^places, and one that `is_signed` shows a plus before it.
number_styles <- function(xml) {
  of <- function(path, name) if (!is.null(xml)) xml2::xml_attr(xml_at(xml, path), name)
  own <- "/*/x:numFmts/x:numFmt"
  codes <- c("0%", "0.00%", of(own, "formatCode")) # the first two are built in
  code <- codes[match(of("/*/x:cellXfs/x:xf", "numFmtId"), c("9", "10", of(own, "numFmtId")))]
  has_percent <- function(x) grepl("%", x, fixed = TRUE)
  bare <- gsub("\".*?\"|[\\\\_*].", "", code, perl = TRUE)
  styles <- data.table(
    id = as.character(seq_along(code) - 1L),
    places = ifelse(has_percent(bare), 2L, ifelse(has_percent(gsub("_%", "", code)), 0L, NA)),
    is_signed = grepl("^(\\[[^]]*\\])*[\"\\\\]?[+]", code)
  )
  rows_at(styles, which(!is.na(styles$places) | styles$is_signed))
}
