test_that("the README's example runs with each model that it offers", {
  file <- test_path("..", "..", "README.md")
  skip_if_not(file.exists(file), "The README is only in the source.")
  skip_if_not_installed("rmarkdown")
  skip_if_not(rmarkdown::pandoc_available())
  lines <- readLines(file)
  first <- match("```r", lines)
  code <- lines[(first + 1):(first + match("```", lines[-(1:first)]) - 1)]
  code <- code[!grepl("^library|explore", code)]
  offer <- grep("# or", code)
  models <- regmatches(code[offer], gregexpr("\"\\w+\"", code[offer]))[[1]]
  expect_length(models, 3)
  withr::local_dir(withr::local_tempdir())
  for (model in models) {
    session <- new.env()
    eval(parse(text = replace(code, offer, sub(models[1], model, code[offer]))), session)
    expect_equal(session$result$om$framework, str2lang(model))
    expect_true(file.remove("report.docx"))
  }
})
