# Times the installed explorer in headless Chromium, from a slider's move until the numbers and
# both plots have been replaced. From the package's root:
#   Rscript bench/explorer.R [folder for screenshots]
source("bench/timing.R")
source("tests/testthat/helper-browser.R")

move <- "
  const [id, value, done] = arguments, start = performance.now();
  const waiting = new Set(['headline', 'fans', 'curve']);
  $(document).on('shiny:value.timer', function (event) {
    waiting.delete(event.name);
    if (waiting.size > 0) return;
    $(document).off('.timer');
    requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)));
  });
  $('#' + id + '_slider').val(value).trigger('input');
"

measure <- function(folder) {
  page <- local_browser(local_explorer(function(path) NULL, NULL))
  eventually(nzchar(page$text("card_anchovy")))
  for (model in 1:4) {
    page$set("model", model)
    Sys.sleep(3)
    times <- unlist(lapply(1:6, function(i) {
      moves <- list(alpha_ns = 0.2 + i / 20, anchovy_min_tac = 110 + 5 * i)
      Map(function(id, value) page$script(move, id, value, mode = "async"), names(moves), moves)
    }))
    name <- page$script("return $('#model option:selected').text()")
    report(paste0("explorer on ", name, ", seconds"), times / 1000, "<= 0.5")
    Sys.sleep(3)
    if (length(folder) > 0) page$screenshot(file.path(folder, paste0("explorer-", model, ".png")))
  }
}
measure(commandArgs(trailingOnly = TRUE))
