# One stock's biology by past year, age and season. In the draws each value is a column, such as
# `m_1`, `m_s2_1` for season 2, or `m_y2002_s2_1` for that season of 2002.

spawning_shares <- c("f_before_spawning", "m_before_spawning")
trait_names <- c("m", "weight", "maturity", "catch_weight", "selectivity", spawning_shares)

# These are amounts, which add up over the seasons.
trait_amounts <- c("m", "selectivity")

trait_column <- function(family, year, season, age) {
  tag <- function(letter, x) ifelse(is.na(x), "", paste0("_", letter, x))
  paste0(family, tag("y", year), tag("s", season), "_", age)
}

# The `family`, `year`, `season` and `age` of each `name` that is a trait's.
trait_keys <- function(names) {
  names <- names[grepl("_[0-9]+$", names) & family_of(names) %in% trait_names]
  number <- function(pattern) {
    suppressWarnings(as.integer(sub(paste0(".*", pattern, ".*"), "\\1", names)))
  }
  list(
    name = names, family = family_of(names), year = number("_y([0-9]{4})_"),
    season = number("_s([0-9]+)_"), age = number("_([0-9]+)$")
  )
}

count_seasons <- function(keys) max(keys$season, 1L, na.rm = TRUE)

# The past years that a trait is drawn from. Selectivity has its own.
trait_years <- function(keys, family) {
  sort(unique(keys$year[(keys$family == "selectivity") == (family == "selectivity")]))
}

is_varied <- function(keys) !all(is.na(keys$year) & is.na(keys$season))

# An array for each trait, of draws by years by ages (from 0) by seasons, with NA where nothing is
# given. It has one draw, or one year, if that holds for all.
trait_arrays <- function(p) {
  p <- as.list(p)
  keys <- trait_keys(names(p))
  n_seasons <- count_seasons(keys)
  n_ages <- max(ages_in(p)) + 1
  lapply(rlang::set_names(trait_names), function(family) {
    own <- which(keys$family == family)
    years <- if (!all(is.na(keys$year[own]))) trait_years(keys, family)
    is_shared <- all(vapply(p[keys$name[own]], function(x) isTRUE(all(x == x[1])), TRUE))
    draws <- if (is_shared) 1 else seq_along(p$sr_curve)
    x <- array(NA_real_, c(length(draws), max(length(years), 1), n_ages, n_seasons))
    for (i in own) {
      in_years <- if (is.na(keys$year[i])) TRUE else years == keys$year[i]
      in_seasons <- if (is.na(keys$season[i])) TRUE else keys$season[i]
      parts <- if (is.na(keys$season[i]) && family %in% trait_amounts) n_seasons else 1
      x[, in_years, keys$age[i] + 1, in_seasons] <- p[[keys$name[i]]][draws] / parts
    }
    x
  })
}

# Recruits enter in the first season in which any of them die.
entry_season <- function(traits, recruit_age) {
  dies <- function(x) apply(x[, , recruit_age + 1, , drop = FALSE] > 0, 4, any, na.rm = TRUE)
  c(which(dies(traits$m) | dies(traits$selectivity)), 1L)[1]
}

# The arrays with 0 for whatever is not given, and for recruits before they enter.
filled_traits <- function(traits, calendar) {
  lapply(traits, function(x) {
    x[is.na(x)] <- 0
    x[, , calendar$recruit_age + 1, seq_len(calendar$entry - 1)] <- 0
    x
  })
}

# A value for each draw and year.
trait_at <- function(x, age, season) c(x[, , age + 1, season])

# By draw and year, the selectivity at which F is stated: its `total`, and that `by_season`.
reference_selectivity <- function(x, f_ages) {
  seasons <- seq_len(dim(x)[4])
  yearly <- matrix(rowSums(x, dims = 3), ncol = dim(x)[3])
  top <- cbind(seq_len(nrow(yearly)), max.col(yearly, "first"))
  by_season <- lapply(seasons, function(season) {
    if (is.null(f_ages)) {
      matrix(x[, , , season], nrow(yearly))[top]
    } else {
      Reduce(`+`, lapply(f_ages, trait_at, x = x, season = season)) / length(f_ages)
    }
  })
  list(total = Reduce(`+`, by_season), by_season = by_season)
}

# The traits with a selectivity that gives an F of 1, and with each season's `f_share` of it.
scaled_traits <- function(traits, f_ages) {
  x <- traits$selectivity
  reference <- reference_selectivity(x, f_ages)
  shares <- unlist(reference$by_season) / reference$total
  replace(traits, c("selectivity", "f_share"), list(
    x / reference$total, array(shares, c(dim(x)[1:2], 1, dim(x)[4]))
  ))
}

mean_over_years <- function(x) {
  if (dim(x)[2] == 1) x else array(colMeans(aperm(x, c(2, 1, 3, 4))), replace(dim(x), 2, 1))
}

# What the manager assumes, from traits that are scaled.
usual_traits <- function(traits, f_ages) {
  usual <- lapply(traits, mean_over_years)
  if (dim(traits$selectivity)[2] > 1) scaled_traits(usual, f_ages) else usual
}

# The draws as those of a stock with one season and one year's biology, for checks of its scale and
# for its unfished state. `spawner` is the grams that will spawn for each fish that opens the year.
yearly_draws <- function(p, settings) {
  p <- as.list(p)
  keys <- trait_keys(names(p))
  if (!is_varied(keys) && !any(keys$family %in% spawning_shares)) {
    return(p)
  }
  calendar <- stock_calendar(p, settings)
  traits <- lapply(filled_traits(trait_arrays(p), calendar), mean_over_years)
  seasons <- seq_len(calendar$n_seasons)
  spawning <- calendar$spawning
  p[keys$name] <- NULL
  for (age in calendar$recruit_age:calendar$oldest) {
    at <- function(family, season) trait_at(traits[[family]], age, season)
    total <- function(f, seasons) Reduce(`+`, lapply(seasons, f), 0)
    m <- function(season) at("m", season)
    before <- total(m, seq_len(spawning - 1)) + at("m_before_spawning", spawning) * m(spawning)
    spawner <- at("weight", spawning) * at("maturity", spawning) * exp(-before)
    selectivity <- total(function(season) at("selectivity", season), seasons)
    effort <- function(season) (at("selectivity", season) + 1e-9) * (at("catch_weight", season) > 0)
    values <- list(
      m = total(m, seasons), weight = at("weight", 1), selectivity = selectivity, spawner = spawner,
      maturity = spawner * (at("weight", 1) > 0) / pmax(at("weight", 1), 1e-100),
      catch_weight = total(function(season) effort(season) * at("catch_weight", season), seasons) /
        pmax(total(effort, seasons), 1e-100)
    )
    p[aged(names(values), age)] <- lapply(values, rep_len, length(p$sr_curve))
  }
  p
}

yearly_parameters <- function(om) {
  cached("yearly draws", yearly_draws(om$draws$parameters, om$settings), om, room = 4)
}
