# A line that ends in `# or "b", "c"` offers those strings in place of the last one in its code.
# This takes each line's i-th alternative, or its last if it has fewer; 0 leaves the code alone.
with_alternative <- function(code, i) {
  vapply(strsplit(code, " # or ", fixed = TRUE), function(parts) {
    if (length(parts) < 2 || i == 0) {
      return(c(parts, "")[1])
    }
    offered <- strsplit(parts[2], ", ", fixed = TRUE)[[1]]
    sub("\"[^\"]*\"([^\"]*)$", paste0(offered[min(i, length(offered))], "\\1"), parts[1])
  }, "")
}

test_that("the README's example runs with each alternative that it offers", {
  file <- test_path("..", "..", "README.md")
  skip_if_not(file.exists(file), "The README is only in the source.")
  skip_if_not_installed("rmarkdown")
  skip_if_not(rmarkdown::pandoc_available())
  lines <- readLines(file)
  lines <- lines[-seq_len(match("library(pelagicmse)", lines))]
  code <- lines[seq_len(match("```", lines) - 1)]
  offers <- sub(".* # or ", "", grep(" # or ", code, value = TRUE))
  withr::local_dir(withr::local_tempdir())
  withr::local_pdf("plots.pdf")

  models <- lapply(0:max(lengths(strsplit(offers, ", "))), function(i) {
    session <- list2env(list(interactive = function() FALSE))
    steps <- parse(text = with_alternative(code, i))
    utils::capture.output(source(exprs = steps, local = session, print.eval = TRUE))
    risk <- performance_table(session$result, names(session$limits))
    risk <- risk[risk$mp == session$tuned$name, ]
    expect_equal(risk$value, unname(limit_values(session$limits)), tolerance = 0.01)
    expect_true(file.remove("report.docx"))
    c(input_hash(session$om), input_hash(session$iberian))
  })
  # Every alternative that is offered gave a model of its own.
  expect_length(unique(unlist(models)), 2 + length(unlist(strsplit(offers, ", "))))
})
