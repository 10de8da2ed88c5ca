# Takes the picture of the explorer for vignette("meeting"), from that page's own example. It needs
# Chromium and chromedriver, and the package installed. From the package's root:
#   Rscript data-raw/explorer-picture.R
source("tests/testthat/helper-browser.R")

code <- readLines(knitr::purl("vignettes/meeting.Rmd", tempfile(), quiet = TRUE, documentation = 0))
eval(parse(text = code[grep("^library", code):(grep("explore[(]", code) - 1)]))

local({
  page <- local_browser(local_explorer(
    function(path) NULL, NULL, models, candidates, limits,
    weights = weights, range = list(share = c(0, 0.4))
  ))
  page$resize(1300, 560)
  open_view(page, "side_by_side")
  page$screenshot("vignettes/explorer.png")
})
