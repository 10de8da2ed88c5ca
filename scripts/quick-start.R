# Installs the package and what it needs, compares OMP-04 with no catch from the surveys of 2023,
# and then adds the vignettes. From the root:
#   Rscript scripts/quick-start.R
source("scripts/setup.R")
source("scripts/vignettes.R")
install_missing(declared(c("Imports", "LinkingTo")))
install_this_package()

library(pelagicmse)
om <- operating_model("omp17", start_year = 2023)
procedures <- list(management_procedure("omp04"), management_procedure("no_catch"))
result <- run_mse(om, procedures, n_sim = 1000, seed = 1)
print(result)
ggplot2::ggsave("omp04.png", autoplot(result, "performance"), width = 7, height = 3.2, dpi = 110)
cat("\nThe plot is in omp04.png.\n")

install_vignettes()
