# Installs the package and what it needs, compares OMP-04 with no catch from the surveys of 2023,
# and then adds the vignettes. From the root:
#   Rscript scripts/quick-start.R
source("scripts/setup.R")
source("scripts/vignettes.R")
install_missing(declared(c("Imports", "LinkingTo")))
install_this_package()

library(pelagicmse)
om <- operating_model("omp17", "two_stock", start_year = 2023)
limits <- list( # examples, and nobody's policy
  west = risk_limit(0.2, "sardine_west", "ssb", years = 2007, statistic = "share_below"),
  anchovy = risk_limit(0.15, "anchovy", "biomass", years = 1984:1999, fraction = 0.1)
)
procedures <- list(management_procedure("omp04"), management_procedure("no_catch"))
result <- run_mse(om, procedures, n_sim = 1000, seed = 1, risk = limits)
print(result)
ggplot2::ggsave("omp04.png", autoplot(result, "performance"), width = 7, height = 3.8, dpi = 110)
cat("\nThe plot is in omp04.png.\n")

install_vignettes()
