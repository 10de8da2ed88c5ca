# What ties the two species together in each draw: correlated survey residuals (OMP-17
# A.35-A.40) and the bycatch ratios (A.41-A.47; OMP-08 A.28-A.41). Matrices here have a
# row per draw and a column per year.

# The same, without years that no draw has a value for.
filled_history <- function(history, stock, name) {
  values <- history_matrix(history, stock, name)
  values[, colSums(!is.na(values)) > 0, drop = FALSE]
}

root_mean_square <- function(x) sqrt(rowMeans(x^2))

# Over the years that both series have. With `centre`, each constant is first estimated
# again on those years, as the OMP-08 paper does for August.
residual_correlation <- function(x, y, centre, what) {
  years <- intersect(colnames(x), colnames(y))
  if (length(years) < 3) abort("Estimating {what} needs 3 shared years, not {length(years)}.")
  x <- in_years(x, years)
  y <- in_years(y, years)
  if (centre) {
    x <- x - rowMeans(x)
    y <- y - rowMeans(y)
  }
  rho <- rowMeans(x * y) / (root_mean_square(x) * root_mean_square(y))
  pmin(pmax(rho, -1), 1)
}

survey_residuals <- function(draws, data, stock, survey, last_year) {
  november <- survey == "november"
  seen <- if (november) rows_of(data$november, stock = stock) else recruit_rows(data, stock)
  model <- filled_history(draws$history, stock, if (november) "biomass" else "recruits_may")
  seen <- rows_of(seen, year = intersect(colnames(model), 1900:last_year))
  k <- rows_of(draws$parameters, stock = stock)[[paste0("k_", survey)]]
  value <- seen[[if (november) "biomass" else "recruits"]]
  sweep(-log(k * in_years(model, seen$year)), 2, log(value), `+`)
}

# OMP-17 Figure A2: trials of a mid-water trawl may have raised this ratio.
is_outlier <- function(bycatch) bycatch$year == 2010 & bycatch$month == "octdec"

outlier_note <- "The bycatch of October-December 2010 is left out, as the OMP-17 paper's outlier"

# Log of the bycatch ratio over the ratio of recruits.
bycatch_log_ratios <- function(history, bycatch, sardine, month) {
  name <- if (month == "janmay") "recruits" else "recruits_may"
  lag <- month == "janmay"
  recruits <- lapply(c(sardine, "anchovy"), filled_history, history = history, name = name)
  modelled <- as.numeric(intersect(colnames(recruits[[1]]), colnames(recruits[[2]]))) + lag
  rows <- rows_of(bycatch, month = month, year = modelled)
  rows <- rows[which(rows$anchovy > 0 & !is.na(rows$sardine) & !is_outlier(rows))]
  ratio <- in_years(recruits[[1]], rows$year - lag) / in_years(recruits[[2]], rows$year - lag)
  colnames(ratio) <- rows$year
  # A bycatch printed as 0.0 is taken as the middle of what rounds to it.
  sweep(-log(ratio), 2, log(ifelse(rows$sardine == 0, 0.025, rows$sardine) / rows$anchovy), `+`)
}

bycatch_statistics <- function(history, bycatch, sardine, framework) {
  months <- bycatch_months[seq_len(if (framework == "omp08") 5 else 7)]
  ratios <- lapply(
    rlang::set_names(months), bycatch_log_ratios,
    history = history, bycatch = bycatch, sardine = sardine
  )
  between <- function(i, j) {
    what <- paste("the", months[i], "to", months[j], "correlation from `bycatch`")
    residual_correlation(ratios[[i]], ratios[[j]], TRUE, what)
  }
  rho <- lapply(seq_along(months)[-1], function(i) between(i - 1, i))
  if (framework == "omp08") {
    one_apart <- rho[[2]] + rho[[3]] + rho[[4]]
    rho[2:4] <- list(mapply(rho_byc, one_apart, between(2, 4) + between(3, 5), between(2, 5)))
  }
  c(
    rlang::set_names(lapply(ratios, function(x) exp(rowMeans(x))), paste0("k_", months)),
    rlang::set_names(
      lapply(ratios, function(x) root_mean_square(x - rowMeans(x))), paste0("sigma_", months)
    ),
    rlang::set_names(rho, paste0("rho_", months[-1]))
  )
}

# The real root of OMP-08 A.41 that minimises A.40, from the summed correlations of months
# one, two and three apart.
rho_byc <- function(one_apart, two_apart, three_apart) {
  roots <- polyroot(c(-one_apart, 3 - 2 * two_apart, -3 * three_apart, 4, 0, 3))
  rho <- pmin(pmax(Re(roots[abs(Im(roots)) < 1e-6]), -1), 1)
  misfit <- 3 * rho^2 - 2 * one_apart * rho + 2 * rho^4 - 2 * two_apart * rho^2 +
    (rho^3 - three_apart)^2
  rho[which.min(misfit)]
}

# Adds the columns in place. Those for the pair go on the single or west sardine's rows.
add_joint_statistics <- function(draws, data, framework) {
  stocks <- unique(draws$parameters$stock)
  last_year <- max(draws$history$year) - (framework == "omp17") # A.35 stops a year short
  put <- function(stock, values, columns = names(values)) {
    set(draws$parameters, which(draws$parameters$stock == stock), columns, values)
  }
  for (survey in c("november", "recruit")) {
    residuals <- lapply(stocks, function(s) survey_residuals(draws, data, s, survey, last_year))
    for (j in which(vapply(residuals, ncol, 0) > 0)) {
      put(stocks[j], list(root_mean_square(residuals[[j]])), paste0("sigma_", survey))
    }
    if (length(stocks) > 1) {
      pair <- residuals[c(1, length(stocks))]
      what <- paste0("the correlation of the species in `", survey, "`")
      rho <- if (survey == "recruit" && min(vapply(pair, ncol, 0)) == 0) {
        cli::cli_inform("A species has no recruit survey, so {.field rho_recruit} is taken as 0.")
        0
      } else {
        residual_correlation(pair[[1]], pair[[2]], FALSE, what)
      }
      put(stocks[1], list(rho), paste0("rho_", survey))
    }
  }
  if (length(stocks) > 1) {
    put(stocks[1], bycatch_statistics(draws$history, data$bycatch, stocks[1], framework))
  }
  draws
}

#' Estimate how May's bycatch ratio follows the recruit survey
#'
#' A South African rule revises its limit on sardine bycatch partly from the ratio of sardine to
#' anchovy in the recruit survey. In a simulation, the ratio of the two species' surveyed numbers is
#' first multiplied by the constant `k_sur`, to turn it into the ratio to be expected in May's
#' catches. This function estimates that constant from past years.
#'
#' The estimate is the slope of a regression through the origin, of the ratio in May's catches on
#' the ratio in the survey (OMP-08 paper, A.32; see [pelagicmse-package]). That paper prints 0.684,
#' which the `"omp08"` operating model keeps, although the paper's own tables give 0.80.
#'
#' @param data Object from [fishery_data()].
#' @return A number, for `operating_model(k_sur = )`.
#' @examples
#' estimate_k_sur()
#' @export
estimate_k_sur <- function(data = fishery_data("omp08")) {
  data <- check_data(data)
  note_blend(data, c("recruit", "bycatch"))
  may <- rows_of(data$bycatch, month = "may")
  recruits <- function(stock) {
    rows <- recruit_rows(data, stock)
    rows$recruits[match(may$year, rows$year)]
  }
  in_survey <- recruits("sardine") / recruits("anchovy")
  in_catch <- may$sardine / may$anchovy
  both <- is.finite(in_survey + in_catch)
  if (!any(both)) abort("{.arg data} has no year with May catches and both recruit surveys.")
  sum((in_catch * in_survey)[both]) / sum(in_survey[both]^2)
}
