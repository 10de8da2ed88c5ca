# From the reports of one stock's assessment to the draws that a projection reads.

# The steps of the last years, which a projection is like. With `catch`, those of the last years
# that had any.
recent_steps <- function(model, catch = FALSE) {
  year <- model$frame$steps$year
  years <- unique(year[!catch | rowSums(model$data$single_stock$catches) > 0])
  which(year %in% utils::tail(years, model$options$recent_years))
}

# The settings of an operating model that a fit has chosen, where they are not the usual ones.
fitted_settings <- function(options) {
  usual <- framework_settings("single_stock")
  changed_values(options[intersect(names(options), names(usual))], usual)
}

fitted_stock_draws <- function(model, reports) {
  frame <- model$frame
  ages <- frame$recruit_age:frame$oldest
  series <- function(name) c(t(reported(reports, name)))
  numbers <- reported(reports, "numbers", nrow(frame$steps) + 1)[, ages + 1, drop = FALSE]
  p <- data.table(
    draw = seq_along(reports), stock = model$name, start_year = max(frame$years) + 1,
    fitted_recruitment(model, reports), rlang::set_names(as.data.table(numbers), aged("n", ages)),
    recent_traits(model, reports)
  )
  if (frame$recruit_age == 0) set(p, j = "n_0", value = NULL)
  if (frame$recruit_age == 1) {
    reserve_ages(p, 1)
    add_unseen_recruits(p, 1, reported(reports, "ssb")[, length(model$years) + 1 - frame$lag])
  }
  settings <- replace(framework_settings("single_stock"), names(model$options), model$options)
  history <- data.table(
    draw = rep(p$draw, each = length(frame$years)), stock = model$name, year = frame$years,
    biomass = series("biomass"), ssb = series("ssb"), recruits = series("recruits"),
    catch = c(vapply(reports, function(r) colSums(r$fleet_catch), as.double(frame$years)))
  )
  tidy_single_draws(list(parameters = said_already(complete_stock(p, settings)), history = history))
}

fitted_recruitment <- function(model, reports) {
  sr <- reported(reports, "sr")
  residuals <- reported(reports, "residual")
  n <- ncol(residuals)
  # The last recruits have hardly been seen.
  s_cor <- if (is.null(model$options$parameters[["s_cor"]])) {
    serial_correlation(
      residuals[, utils::tail(seq_len(n - 1), length(model$years) - 1), drop = FALSE]
    )
  } else {
    reported_value(model, reports, "s_cor")
  }
  curve <- model$options$sr_curve
  data.table(
    sr_curve = curve, sr_centre = model$options$sr_centre, sr_a = sr[, 1], sr_b = sr[, 2],
    sr_c = if (curve == "modified_ricker") sr[, 3],
    sigma_r = reported_value(model, reports, "sigma_r"),
    s_cor = s_cor, last_residual = if (any(s_cor != 0)) residuals[, n]
  )
}

# The fleets become one, whose selectivity is their summed F at each age and season, and whose catch
# weights are their means by F.
recent_traits <- function(model, reports) {
  frame <- model$frame
  ages <- frame$recruit_age:frame$oldest
  by_season <- function(x, steps) {
    x <- rowsum(x[steps, ages + 1, drop = FALSE], frame$steps$season[steps])
    x[seq_len(frame$entry - 1), 1] <- 0
    x / (length(steps) / frame$n_seasons)
  }
  recent <- recent_steps(model)
  fished <- recent_steps(model, catch = TRUE)
  shares <- lapply(model$data$single_stock[spawning_shares], by_season, recent)
  traits <- lapply(reports, function(r) {
    f <- by_season(r$f_at_age, fished)
    weight <- by_season(r$weight, recent)
    c(list(
      m = by_season(r$mortality, recent), weight = weight, selectivity = f / max(colSums(f)),
      catch_weight = ratio_or(by_season(r$f_mass, fished), f),
      maturity = pmin(ratio_or(by_season(r$spawner, recent), weight), 1)
    ), if (frame$spawns_late) shares)
  })
  seasons <- seq_len(frame$n_seasons)
  cells <- expand.grid(season = seasons, age = ages, family = names(traits[[1]]))
  is_read <- !cells$family %in% c("maturity", spawning_shares) | cells$season == frame$spawning
  values <- do.call(rbind, lapply(traits, unlist, use.names = FALSE))[, is_read, drop = FALSE]
  season <- if (frame$n_seasons > 1) cells$season else NA
  colnames(values) <- trait_column(cells$family, NA, season, cells$age)[is_read]
  as.data.table(values)
}

stock_annual <- function(model, report) {
  f <- rowsum(report$f_at_age, model$frame$steps$year)
  f_ages <- model$options$f_ages
  catch <- colSums(report$fleet_catch)
  data.table(
    stock = model$name, year = as.integer(model$years), biomass = c(report$biomass),
    ssb = c(report$ssb), recruits = c(report$recruits), catch = catch,
    harvest_proportion = catch / c(report$biomass), loss_to_predation = c(report$natural_loss),
    f = unname(if (is.null(f_ages)) apply(f, 1, max) else rowMeans(f[, f_ages + 1, drop = FALSE]))
  )
}

projection_assumptions <- function(model, report) {
  years_of <- function(steps) unique(model$frame$steps$year[steps])
  fished <- years_of(recent_steps(model, catch = TRUE))
  caught <- rowSums(report$fleet_catch[, match(fished, model$years), drop = FALSE])
  fleets <- colnames(model$data$single_stock$catches)
  shares <- toString(sprintf("%s %.0f%%", fleets, 100 * caught / sum(caught)))
  c(
    paste(
      "A projection takes the mean mortality, weights and maturity of",
      year_span(years_of(recent_steps(model)))
    ),
    if (length(fleets) > 1) {
      paste0(
        "A projection has one fleet in place of ", length(fleets), ". Its selectivity is their ",
        "summed F at each age and season in ", year_span(fished), ", and its catch weights are ",
        "their means by F. So they keep that balance of effort, which gave these shares of the ",
        "catch: ", shares
      )
    } else {
      paste("A projection takes the selectivity and catch weights of", year_span(fished))
    },
    if (is.null(model$options$parameters[["s_cor"]])) {
      "Recruitment residuals are independent in the fit, and a projection takes their correlation"
    }
  )
}

stock_pairs <- function(fit) {
  annual <- fit_table(fit, "annual")
  options <- fit$assessments[[1]]$options
  lag <- stock_frame(fit$plan$data, options, fit$plan$final_year)$lag
  parents <- seq_len(nrow(annual) - lag)
  data.table(
    stock = annual$stock[1], ssb = annual$ssb[parents], recruits = annual$recruits[parents + lag],
    years = year_span(annual$year[parents + lag])
  )
}

stock_notes <- function(fit, name) {
  assessment <- fit$assessments[[name]]
  years <- split(assessment$surveys$year, in_order(assessment$surveys$survey))
  fitted <- c(
    sprintf("the index of %s (%s)", names(years), vapply(years, year_span, "")),
    samples_in_words(assessment), sprintf("the catches of %s", year_span(assessment$annual$year))
  )
  curve <- assessment$options$sr_curve
  p <- rows_of(assessment$table, estimated = FALSE)
  is_idle <- p$name %in% c(
    idle_parameters(curve), if (!any(p$name == "t0_sd" & p$start > 0)) "t0_cor"
  )
  p <- rows_at(p, which(!is_idle))
  values <- paste0(
    parameter_titles_of(p$label, TRUE), ", ", vapply(signif(p$start, 4), plain_numbers, "")
  )
  list(Data = paste0("Fitted to ", listed(fitted), "."), Fixed = c(
    paste0("Stock-recruit curve: ", words_for(curve, "curve"), "."),
    paste0(
      "Natural mortality, weights and maturity are those of the tables that were given",
      if (!any(p$name == "m_scale" & p$start == 1)) ", but mortality is multiplied by a factor", "."
    ),
    if (nrow(p) > 0) paste0("These are fixed: ", paste(values, collapse = "; "), ".")
  ))
}
