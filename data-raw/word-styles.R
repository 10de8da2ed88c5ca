# Rebuilds inst/rmarkdown/styles.docx, which gives Word reports numbered A4 pages and compact
# tables. Pandoc supplies the parts that it lacks. From the package's root:
#   Rscript data-raw/word-styles.R
target <- file.path(normalizePath("inst/rmarkdown"), "styles.docx")
schemas <- "http://schemas.openxmlformats.org/"
relations <- paste0(schemas, "officeDocument/2006/relationships")
word <- paste0("xmlns:w='", schemas, "wordprocessingml/2006/main' xmlns:r='", relations, "'")

# Sizes and spaces are in points.
style <- function(id, name = id, size = 10, space = c(0, 6), paragraph = "", text = "") {
  paste0(
    "<w:style w:type='paragraph' w:styleId='", id, "'><w:name w:val='", name, "'/><w:pPr>",
    paragraph, "<w:spacing w:before='", 20 * space[1], "' w:after='", 20 * space[2], "'/>",
    if (startsWith(id, "Heading")) sprintf("<w:outlineLvl w:val='%d'/>", match(id, headings) - 1),
    "</w:pPr><w:rPr>", text, "<w:sz w:val='", 2 * size, "'/></w:rPr></w:style>"
  )
}
headings <- paste0("Heading", 1:3)
heading <- function(level, size) {
  style(headings[level], paste("heading", level), size, c(14, 4), "<w:keepNext/>", "<w:b/>")
}
line <- function(side, colour) sprintf("<w:%s w:val='single' w:sz='4' w:color='%s'/>", side, colour)

styles <- c(
  "<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii='Arial' w:hAnsi='Arial'/>",
  "<w:sz w:val='20'/></w:rPr></w:rPrDefault></w:docDefaults>",
  style("Normal"), style("BodyText", "Body Text", space = c(6, 6)),
  style("FirstParagraph", "First Paragraph", space = c(6, 6)),
  style("Compact", size = 9, space = c(0.5, 0.5)), style("Title", size = 16, text = "<w:b/>"),
  style("Footer", "footer", 9, c(0, 0)), style("Date"),
  heading(1, 15), heading(2, 13), heading(3, 11),
  style("CaptionedFigure", "Captioned Figure", paragraph = "<w:keepNext/>"),
  style("ImageCaption", "Image Caption", 9, c(0, 10)),
  "<w:style w:type='character' w:styleId='VerbatimChar'><w:name w:val='Verbatim Char'/><w:rPr>",
  "<w:rFonts w:ascii='Courier New' w:hAnsi='Courier New'/><w:sz w:val='18'/></w:rPr></w:style>",
  "<w:style w:type='table' w:styleId='Table'><w:name w:val='Table'/><w:tblPr><w:tblBorders>",
  line("bottom", "555555"), line("insideH", "DDDDDD"), "</w:tblBorders><w:tblCellMar>",
  "<w:left w:w='60' w:type='dxa'/><w:right w:w='60' w:type='dxa'/></w:tblCellMar></w:tblPr>",
  "<w:tblStylePr w:type='firstRow'><w:rPr><w:b/></w:rPr><w:tcPr><w:tcBorders>",
  line("bottom", "555555"), "</w:tcBorders></w:tcPr></w:tblStylePr></w:style>"
)
page <- c(
  "<w:body><w:p/><w:sectPr><w:footerReference w:type='default' r:id='rId1'/>",
  "<w:pgSz w:w='11906' w:h='16838'/><w:pgMar w:top='850' w:right='1134'",
  " w:bottom='964' w:left='1134' w:header='567' w:footer='510' w:gutter='0'/></w:sectPr></w:body>"
)
text <- function(x) paste0("<w:r><w:t xml:space='preserve'>", x, "</w:t></w:r>")
field <- function(name) paste0("<w:fldSimple w:instr='", name, "'>", text("1"), "</w:fldSimple>")
footer <- c(
  "<w:p><w:pPr><w:pStyle w:val='Footer'/><w:jc w:val='center'/></w:pPr>",
  text("Page "), field("PAGE"), text(" of "), field("NUMPAGES"), "</w:p>"
)
links <- paste0(
  "<Relationships xmlns='", schemas, "package/2006/relationships'><Relationship Id='rId1' Type='",
  relations, "/footer' Target='footer1.xml'/></Relationships>"
)

withr::with_tempdir({
  dir.create("word/_rels", recursive = TRUE)
  part <- function(name, content, tag = name) {
    xml <- c("<w:", tag, " ", word, ">", content, "</w:", tag, ">")
    writeLines(paste(xml, collapse = ""), file.path("word", paste0(name, ".xml")))
  }
  part("styles", styles)
  part("document", page)
  part("footer1", footer, "ftr")
  writeLines(links, "word/_rels/document.xml.rels")
  unlink(target)
  utils::zip(target, list.files(recursive = TRUE), "-qX")
})
