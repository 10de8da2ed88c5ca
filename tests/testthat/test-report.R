om <- operating_model("omp08")
awkward <- paste(
  "<!--html_preserve--><script>x()</script><!--/html_preserve-->",
  "*a* | `r 1` ``` $b$ \\ [c](d) \u00e9"
)

from_code <- function(code) {
  code <- sub("(?s).*?`{3,}r\n(.*)\n`{3,}.*", "\\1", paste(code, collapse = "\n"), perl = TRUE)
  eval(parse(text = c(code, "x"), keep.source = FALSE), new.env(parent = globalenv()))
}

skip_without_pandoc <- function() {
  skip_if_not_installed("rmarkdown")
  skip_if_not(rmarkdown::pandoc_available())
}

written <- function(x, extension, ...) {
  file <- write_report(x, withr::local_tempfile(fileext = extension), ...)
  if (extension == ".docx") {
    file <- utils::unzip(file, "word/document.xml", exdir = withr::local_tempdir())
  }
  # Long lines of script would only slow the search.
  lines <- readLines(file, warn = FALSE, encoding = "UTF-8")
  lines <- sub("base64,[^\"]*", "", lines[!grepl("hljs", lines, fixed = TRUE)], perl = TRUE)
  gsub("\\s+", " ", paste(lines, collapse = " "), perl = TRUE)
}

# What a reader sees.
visible <- function(markup) {
  text <- gsub("<[^>]*>", "", markup)
  entities <- c(lt = "<", gt = ">", quot = "\"", "#39" = "'", amp = "&")
  for (name in names(entities)) {
    text <- gsub(
      paste0("&", name, ";"), entities[[name]], text,
      fixed = TRUE
    )
  }
  text
}

test_that("a report's code makes the same result again", {
  changed <- operating_model(
    "omp17", "two_stock",
    movement = "biomass", horizon = 5, max_harvest = 2 / 3, anchovy_recruitment_cap = NULL,
    known = set(known_values(), j = "anchovy_biomass", value = 1000 / 3)
  )
  procedures <- list(
    omp08(name = awkward, adult_bycatch = c("2007" = 3.5, "2011" = 7)), fixed_share(1 / 7),
    management_procedure("constant_catch", sardine_tac = 0), management_procedure("no_catch")
  )
  objects <- list(
    run_mse(changed, procedures, 10), run_grid(list(om, changed), omp04(), 1:2, 10),
    trade_off_curve(om, omp08(), c(anchovy = 0.7), 0.1, 50, 1, ads_ratio = NULL),
    tune_mp(om, omp08(), c(anchovy = 0.4), 50, 1, n_confirm = 50)
  )
  for (x in objects) {
    rerun <- report_content(x)$rerun
    expect_identical(input_hash(from_code(rerun)), input_hash(x))
    expect_match(rerun, input_hash(x))
  }
  expect_named(from_code(report_content(objects[[1]])$rerun)$runs, names(objects[[1]]$runs))
})

test_that("a number that R might read back inexactly is written in hexadecimal", {
  expect_equal(value_code(c(0.163, 712.557, 1e5)), "c(0.163, 712.557, 1e+05)")
  for (x in c(1 / 3, 0.1 + 0.2, 1.234e-30)) {
    expect_match(value_code(x), "^0x")
    expect_identical(eval(str2lang(value_code(x))), x)
  }
})

test_that("what code cannot hold is read from the files that the report names", {
  withr::local_dir(withr::local_tempdir())
  tac <- 40
  mp <- management_procedure("custom", january = function(obs) {
    list(sardine_tac = tac, anchovy_tac_initial = 0, sardine_tab_initial = 0)
  })
  result <- run_mse(few_draws(3), mp, 5)
  write_draws(result$om, "draws.csv")
  save_mse(mp, "procedure1.rds")
  expect_identical(
    performance_table(from_code(report_content(result)$rerun)), performance_table(result)
  )
})

test_that("HTML and Word reports hold the numbers and figures, and names stay text", {
  skip_without_pandoc()
  result <- run_mse(om, with_no_catch(omp04(name = awkward)), 50, 1)
  risk <- sprintf(
    "%.3f (%.3f)", value_of(result, "sardine")[1], value_of(result, "sardine", column = "se")[1]
  )
  for (extension in c(".html", ".docx")) {
    markup <- written(result, extension, title = awkward)
    text <- visible(markup)
    for (part in c(
      risk, "Figure 4. Final total biomass", "not the official assessment", "0.14387",
      "Multiplier of the recruit survey's ratio"
    )) {
      expect_in_document(text, part, fixed = TRUE)
    }
    expect_gte(lengths(gregexpr(awkward, text, fixed = TRUE)), 5)
    expect_false(grepl("<script>x()", markup, fixed = TRUE))
    expect_equal(lengths(gregexpr("<img src=\"data:|<pic:pic>", markup)), 5)
    expect_false(grepl("(src|href)=\"(https?:)?//", markup))
  }
})

test_that("grids, tunings, curves and advice each have their document", {
  skip_without_pandoc()
  grid <- run_grid(
    rlang::set_names(list(om, operating_model()), c(awkward, "b")), with_no_catch(omp04()),
    n_sim = 20
  )
  expect_in_document(
    visible(written(grid, ".html")), paste("Assumptions of the projection in", awkward),
    fixed = TRUE
  )
  tuned <- tune_mp(om, omp08(), c(anchovy = 0.4), 50, 1, n_confirm = 60)
  expect_in_document(written(tuned, ".html"), "on 60 fresh replicates")
  curve <- suppressWarnings(trade_off_curve(om, omp08(), c(sardine = 0), 0.1, 50, 1))
  expect_in_document(written(curve, ".docx"), "No control parameters meet these limits")
  advice <- suppressMessages(recommend_tac(
    omp08(), read_observations(extdata("omp08_rule_cases.csv"))[1:2], "mid_year"
  ))
  expect_in_document(
    visible(written(advice, ".html")), "Directed sardine TAC 6.155 set by exceptional circumstances"
  )
  expect_equal(from_code(report_content(advice)$rerun), advice)
  expect_refusal(write_report(omp04(), "a.html"), "a tuned procedure")
  expect_refusal(write_report(tuned, "a.pdf"), "must end in .html or .docx")
})

test_that("an edited copy of the template knits, alone or with a result", {
  skip_without_pandoc()
  copy <- withr::local_tempfile(
    fileext = ".Rmd", lines = c(readLines(template_path("advice")), "", "Our remark.")
  )
  advice <- recommend_tac(management_procedure("no_catch"), data.frame(year = 2030))
  expect_in_document(written(advice, ".html", template = copy), "Advice for 2030.*Our remark")
  alone <- rmarkdown::render(
    copy,
    output_dir = withr::local_tempdir(), envir = new.env(), quiet = TRUE
  )
  expect_in_document(readLines(alone, warn = FALSE), "Advice for 2016")
})

eight <- c(
  lapply(1:7, function(i) omp04(beta = i / 40, name = paste("A candidate with a long name,", i))),
  list(management_procedure("no_catch"))
)

# The text and the fill of each cell of the first table, by row.
first_table <- function(markup) {
  all <- function(pattern, x) regmatches(x, gregexpr(pattern, x, perl = TRUE))[[1]]
  table <- all("<(w:tbl|table)>.*?</\\1>", markup)[1]
  lapply(all("<(w:)?tr>.*?</(w:)?tr>", table), function(row) {
    cells <- all("<(w:tc|td|th)[ >].*?</\\1>", row)
    fills <- regmatches(cells, regexec("(w:fill=.|background-color: ?#)([0-9A-F]{6})", cells))
    list(text = trimws(visible(cells)), fill = vapply(fills, `[`, "", 3))
  })
}

test_that("eight procedures share one table, whose cells are shaded in HTML and in Word", {
  skip_without_pandoc()
  result <- run_mse(om, eight, 40, 1, keep = "summary")
  catch <- value_of(result, "sardine", "average_catch")
  for (extension in c(".html", ".docx")) {
    markup <- written(result, extension, risk = c(sardine = 1, anchovy = 0))
    rows <- first_table(markup)[-(1:2)]
    column <- function(part) vapply(rows, function(row) row[[part]][4], "")
    expect_equal(column("text"), sprintf("%.1f", catch))
    ends <- c(which.min(catch[1:7]), which.max(catch[1:7]), 8)
    expect_equal(column("fill")[ends], c("F4F9FD", "6BAED6", NA))
    expect_in_document(visible(markup), "Within the limits: no candidate.*Fails: anchovy")
    # The summary's two tables, one of the limits and one for each stock.
    expect_equal(lengths(gregexpr("(>|> )(Procedure|Statistic) ?<", markup)), 5)
  }
})

test_that("pages are numbered, and Word keeps a table's rows together", {
  skip_without_pandoc()
  advice <- recommend_tac(management_procedure("no_catch"), data.frame(year = 2030))
  expect_in_document(written(advice, ".html"), "@bottom-center[^}]*counter\\(page\\)")
  folder <- withr::local_tempdir()
  utils::unzip(write_report(advice, file.path(folder, "a.docx")), exdir = folder)
  part <- function(name) paste(readLines(file.path(folder, name), warn = FALSE), collapse = "")
  id <- sub(".*<w:footerReference [^>]*r:id=\"(\\w+)\".*", "\\1", part("word/document.xml"))
  links <- strsplit(part("word/_rels/document.xml.rels"), "<")[[1]]
  expect_match(grep(paste0("Id=\"", id, "\""), links, value = TRUE), "footer1.xml")
  expect_match(part("word/footer1.xml"), "instr=.PAGE.")
  expect_in_document(part("word/document.xml"), "<w:tblHeader ?/>.*<w:keepNext ?/>")
})

test_that("limits are checked, and are never dropped on the way to a template", {
  result <- run_mse(om, omp04(), 5, 1, keep = "summary")
  expect_refusal(report_content(result, c(sprat = 0.1)), "`risk` names \"sprat\"")
  expect_refusal(write_report(result, "a.html", risk = c(sardine = 30)), "`risk`")
  expect_refusal(report_content(result, 0.3), "`risk`")
  expect_refusal(report_content(result, c(sardine = 0.3), "rsk"), "`statistic`")
  expect_said(report_content(result, statistic = "share_below"), "no effect without `risk`")
  advice <- recommend_tac(management_procedure("no_catch"), data.frame(year = 2030))
  expect_refusal(report_content(advice, c(sardine = 0.3)), "no meaning for advice")
  curve <- load_mse(test_path("formats", "v2", "curve.rds"))
  expect_refusal(report_content(curve, c(sardine = 0.3)), "cannot be given for a curve")
  skip_without_pandoc()
  expect_in_document(
    visible(written(result, ".html", risk = c(sardine = 1), statistic = "average_catch")),
    "the average catch \\(kt\\) must be at least 1.*Within the limits: OMP-04"
  )
  old <- withr::local_tempfile(fileext = ".Rmd", lines = c(
    "---", "params:", "  x: null", "---", "```{r, echo = FALSE, results = 'asis'}",
    "cat(pelagicmse::report_content(params$x)$summary)", "```"
  ))
  expect_in_document(written(result, ".html", template = old), "No limits were given")
  expect_refusal(written(result, ".html", template = old, risk = c(sardine = 0.3)), "no place for")
})
