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
  gsub("\\s+", " ", paste(readLines(file, warn = FALSE, encoding = "UTF-8"), collapse = " "))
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
      risk, "Figure 4. Final biomass", "not the official assessment", "0.14387", "k_sur"
    )) {
      expect_match(text, part, fixed = TRUE)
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
  expect_match(
    visible(written(grid, ".html")), paste("The tables below are for", awkward),
    fixed = TRUE
  )
  tuned <- tune_mp(om, omp08(), c(anchovy = 0.4), 50, 1, n_confirm = 60)
  expect_match(written(tuned, ".html"), "on 60 fresh replicates")
  curve <- suppressWarnings(trade_off_curve(om, omp08(), c(sardine = 0), 0.1, 50, 1))
  expect_match(written(curve, ".docx"), "No control parameters meet these limits")
  advice <- suppressMessages(recommend_tac(
    omp08(), read_observations(extdata("omp08_rule_cases.csv"))[1:2], "mid_year"
  ))
  expect_match(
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
  expect_match(written(advice, ".html", template = copy), "Advice for 2030.*Our remark")
  alone <- rmarkdown::render(
    copy,
    output_dir = withr::local_tempdir(), envir = new.env(), quiet = TRUE
  )
  expect_match(readLines(alone, warn = FALSE), "Advice for 2016", all = FALSE)
})
