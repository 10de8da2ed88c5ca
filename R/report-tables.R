# A report's tables. Markdown can neither shade a cell nor keep a table on one page, so while a
# document is knitted to HTML or Word they are written in that format's own markup.

# * `columns` is a named list of vectors of plain text, of which those at `words` go on the left.
# * A `title` goes above the table and a `note` below it.
# * `groups` has a heading for each column, which neighbours may share.
# * `fills` and `strong` are matrices like the cells, of colours or NA and of flags for bold.
text_table <- function(columns, words = 1, title = NULL, note = NULL, groups = NULL, fills = NA,
                       strong = FALSE) {
  cells <- do.call(cbind, lapply(unname(columns), function(x) fcoalesce(as.character(x), "-")))
  like_cells <- function(x) matrix(x, nrow(cells), ncol(cells))
  table <- list(
    header = names(columns), cells = cells, is_left = seq_along(columns) %in% words, title = title,
    note = if (length(note) > 0) paste(note, collapse = " "), groups = groups,
    fills = like_cells(fills), strong = like_cells(strong), size = if (ncol(cells) > 5) 8 else 9
  )
  # In narrow columns, every standard error goes under its value.
  table$is_stacked <- ncol(cells) > 7 & !table$is_left
  table$widths <- column_shares(table)
  format <- if (isNamespaceLoaded("knitr")) knitr::pandoc_to()
  switch(sub("^html[45]$", "html", c(format, "markdown")[1]),
    html = raw_block(html_table(table), "html"),
    docx = raw_block(word_table(table), "openxml"),
    markdown_table(table)
  )
}

# A matrix with names on both sides. Only one of over ten columns is cut, into even parts.
matrix_tables <- function(cells, corner, title = NULL, note = NULL, fills = NA, strong = FALSE) {
  fills <- cbind(NA, matrix(fills, nrow(cells), ncol(cells)))
  strong <- cbind(FALSE, matrix(strong, nrow(cells), ncol(cells)))
  vapply(even_parts(seq_len(ncol(cells)), 10), USE.NAMES = FALSE, FUN.VALUE = "", function(j) {
    columns <- c(list(rownames(cells)), lapply(j, function(i) cells[, i]))
    text_table(
      rlang::set_names(columns, c(corner, colnames(cells)[j])),
      title = title, note = if (ncol(cells) %in% j) note, fills = fills[, c(1, j + 1)],
      strong = strong[, c(1, j + 1)]
    )
  })
}

# Each column's share of the page: room for its longest word, and then for its longest line.
column_shares <- function(table) {
  room <- 482 / (0.55 * table$size) # characters across A4
  longest <- function(x, split) {
    parts <- unlist(strsplit(as.character(x), split))
    max(0, nchar(parts, "width") + 0.3 * nchar(gsub("[^A-Zmw]", "", parts)))
  }
  sizes <- vapply(seq_along(table$header), function(j) {
    cells <- table$cells[, j]
    alone <- if (sum(table$groups == table$groups[j]) == 1) table$groups[j]
    least <- min(max(1.1 * longest(c(table$header[j], alone), " "), longest(cells, " "), 4), 15)
    line <- longest(cells, if (table$is_stacked[j]) " [(]" else "\n")
    # A row's label should not take more than two or three lines.
    if (j == 1) least <- max(least, min(0.55 * line, 20))
    header <- nchar(table$header[j], "width")
    1.5 + c(least, max(least, min(line, 70), min(header, 10), header / 4))
  }, c(0, 0))
  spare <- room - sum(sizes[1, ])
  wanted <- sizes[2, ] - sizes[1, ]
  widths <- sizes[1, ] + wanted * min(1, max(0, spare) / max(sum(wanted), 1))
  widths <- widths + max(0, room - sum(widths)) / length(widths)
  widths / sum(widths)
}

markdown_table <- function(table) {
  header <- table$header
  grouped <- which(nzchar(table$groups))
  header[grouped] <- paste0(table$groups[grouped], ": ", lower_first(header[grouped]))
  cells <- matrix(as_text(rbind(header, table$cells)), ncol = length(header))
  strong <- rbind(FALSE, table$strong)
  cells[strong] <- paste0("**", cells[strong], "**")
  # Pandoc shares out the page in proportion to the dashes.
  dashes <- strrep("-", ceiling(150 * table$widths))
  rules <- ifelse(table$is_left, paste0(":", dashes), paste0(dashes, ":"))
  rows <- append(apply(cells, 1, paste, collapse = " | "), paste(rules, collapse = " | "), 1)
  paste(collapse = "\n\n", c(
    sprintf("**%s**", as_text(table$title)), paste0("| ", rows, " |", collapse = "\n"),
    as_text(table$note)
  ))
}

# The markup is one line that starts with a tag, so nothing in it can end the block.
raw_block <- function(markup, format) {
  paste0("```{=", format, "}\n", paste(markup, collapse = ""), "\n```")
}

as_markup <- function(x) {
  x <- gsub("[[:cntrl:]\ufffe\uffff]+", " ", enc2utf8(as.character(x)))
  entities <- c("&" = "&amp;", "<" = "&lt;", ">" = "&gt;", "\"" = "&quot;")
  for (mark in names(entities)) x <- gsub(mark, entities[[mark]], x, fixed = TRUE)
  x
}

# Each row, headings first, as the escaped `text` of its cells with all that sets their look.
table_lines <- function(table, line_break) {
  groups <- if (!is.null(table$groups)) rle(table$groups)
  is_centred <- !is.null(groups) || !all(is.na(table$fills))
  line <- function(text, is_header, span = 1, at = seq_along(text), fill = NA, strong = is_header) {
    align <- ifelse(table$is_left[at], "left", if (is_centred) "center" else "right")
    opens_group <- (at - span) %in% cumsum(groups$lengths)
    data.table(text, is_header, span, align, fill = as.character(fill), strong, opens_group)
  }
  c(
    if (!is.null(groups)) {
      list(line(as_markup(groups$values), TRUE, groups$lengths, cumsum(groups$lengths)))
    },
    list(line(as_markup(table$header), TRUE)),
    lapply(seq_len(nrow(table$cells)), function(i) {
      text <- as_markup(table$cells[i, ])
      text[table$is_stacked] <- sub(" (?=[(])", line_break, text[table$is_stacked], perl = TRUE)
      line(text, FALSE, fill = table$fills[i, ], strong = table$strong[i, ])
    })
  )
}

# A longer table may run over a page, with its headings on each.
is_kept_whole <- function(table) nrow(table$cells) <= 24

html_table <- function(table) {
  lines <- table_lines(table, " <br>")
  rows <- vapply(lines, function(x) {
    tag <- if (x$is_header[1]) "th" else "td"
    style <- paste0(
      "text-align:", x$align, ifelse(is.na(x$fill), "", paste0(";background-color:", x$fill)),
      ifelse(x$strong, ";font-weight:bold", ""),
      ifelse(x$opens_group, ";border-left:1px solid #555", "")
    )
    span <- ifelse(x$span > 1, sprintf(" colspan=\"%d\"", x$span), "")
    cells <- sprintf("<%s%s style=\"%s\">%s</%s>", tag, span, style, x$text, tag)
    paste0("<tr>", paste(cells, collapse = " "), "</tr> ")
  }, "")
  is_header <- vapply(lines, function(x) x$is_header[1], TRUE)
  classes <- c("table", if (table$size < 9) "wide", if (is_kept_whole(table)) "whole")
  c(
    sprintf("<div class=\"%s\"><table>", paste(classes, collapse = " ")),
    sprintf("<caption>%s</caption>", as_markup(table$title)),
    "<colgroup>", sprintf("<col style=\"width:%.1f%%\">", 100 * table$widths), "</colgroup>",
    "<thead>", rows[is_header], "</thead><tbody>", rows[!is_header], "</tbody></table>",
    sprintf("<p class=\"note\">%s</p>", as_markup(table$note)), "</div>"
  )
}

word_paragraph <- function(text, style, properties = "", look = "") {
  sprintf(
    paste0(
      "<w:p><w:pPr><w:pStyle w:val=\"%s\"/>%s<w:rPr>%s</w:rPr></w:pPr>",
      "<w:r><w:rPr>%s</w:rPr><w:t xml:space=\"preserve\">%s</w:t></w:r></w:p>"
    ),
    style, properties, look, look, text
  )
}

word_table <- function(table) {
  size <- function(points) sprintf("<w:sz w:val=\"%d\"/>", 2 * points)
  space <- function(above, below) {
    sprintf("<w:spacing w:before=\"%d\" w:after=\"%d\"/>", 20 * above, 20 * below)
  }
  lines <- table_lines(table, " </w:t><w:br/><w:t>")
  border <- "<w:tcBorders><w:left w:val=\"single\" w:sz=\"4\" w:color=\"555555\"/></w:tcBorders>"
  edges <- round(5000 * cumsum(c(0, table$widths))) # in fiftieths of a percent
  rows <- vapply(seq_along(lines), function(i) {
    x <- lines[[i]]
    is_tied <- (i < length(lines) || !is.null(table$note)) && (is_kept_whole(table) || i <= 3)
    fill <- sprintf("<w:shd w:val=\"clear\" w:color=\"auto\" w:fill=\"%s\"/>", substring(x$fill, 2))
    widths <- diff(edges[cumsum(c(1, x$span))])
    cells <- paste0(
      sprintf("<w:tc><w:tcPr><w:tcW w:w=\"%d\" w:type=\"pct\"/>", widths),
      ifelse(x$span > 1, sprintf("<w:gridSpan w:val=\"%d\"/>", x$span), ""),
      ifelse(x$opens_group, border, ""), ifelse(is.na(x$fill), "", fill),
      sprintf("<w:vAlign w:val=\"%s\"/></w:tcPr>", ifelse(x$is_header, "bottom", "top")),
      word_paragraph(
        x$text, "Compact", paste0(if (is_tied) "<w:keepNext/>", "<w:jc w:val=\"", x$align, "\"/>"),
        paste0(ifelse(x$strong, "<w:b/>", ""), size(table$size))
      ),
      "</w:tc>",
      collapse = ""
    )
    header <- if (x$is_header[1]) "<w:tblHeader/>"
    paste0("<w:tr><w:trPr><w:cantSplit/>", header, "</w:trPr>", cells, "</w:tr>")
  }, "")
  c(
    word_paragraph(
      as_markup(table$title), "Compact", paste0("<w:keepNext/>", space(8, 2)),
      paste0("<w:b/>", size(10))
    ),
    "<w:tbl><w:tblPr><w:tblStyle w:val=\"Table\"/><w:tblW w:w=\"5000\" w:type=\"pct\"/>",
    "<w:tblLayout w:type=\"fixed\"/><w:tblLook w:val=\"0020\" w:firstRow=\"1\"/></w:tblPr>",
    "<w:tblGrid>", sprintf("<w:gridCol w:w=\"%d\"/>", round(9638 * table$widths)), "</w:tblGrid>",
    rows, "</w:tbl>",
    # Word would join two tables that had no paragraph between them.
    word_paragraph(as_markup(table$note %||% ""), "Compact", space(2, 2), size(8))
  )
}
