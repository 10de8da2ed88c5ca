# R's code-usage check of the installed package: unknown names and calls that cannot match. It
# cannot see a variable used inside a cli message, so unused ones are left out.
found <- character()
codetools::checkUsageEnv(
  asNamespace("pelagicmse"),
  report = function(text) found <<- c(found, text), suppressPartialMatchArgs = FALSE,
  suppressLocalUnused = TRUE
)
cat(found, sep = "")
quit(status = as.integer(length(found) > 0))
