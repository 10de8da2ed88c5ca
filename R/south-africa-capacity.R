# The carrying capacity against which performance is measured. A draw's `carrying_capacity` is the
# unfished biomass of the component's own recruits, if none moved.

# For each reported stock, a value per draw.
capacities_by_species <- function(om) {
  parts <- lapply(rlang::set_names(om$stocks), function(stock) {
    om$draws$parameters$carrying_capacity[om$draws$parameters$stock == stock]
  })
  if (length(parts) == 3) {
    parts[1:2] <- capacities_with_movement(om)
    parts$sardine <- parts[[1]] + parts[[2]]
  }
  parts
}

capacities_with_movement <- function(om) {
  west <- column_reader(om, "sardine_west")
  south <- column_reader(om, "sardine_south")
  west <- c(adult_biology(west), list(phi = west("phi")))
  south <- adult_biology(south)
  recruits <- west$capacity / unfished_per_recruit(west, south, 0)$west
  capacities <- function(move) {
    each <- unfished_per_recruit(west, south, move)
    list(recruits * each$west, south$capacity + recruits * each$south)
  }
  if (om$settings$movement == "random") {
    moves <- history_matrix(om$draws$history, "sardine_west", "move")
    return(capacities(unname(rowMeans(in_years(moves, om$start_year - 9:0)))))
  }
  # Movement rises with the south's share, and that with movement, until the two agree.
  curve <- movement_curve(om)
  move <- 0
  for (i in 1:1000) {
    found <- capacities(move)
    last <- move
    move <- share_curve(curve$limit, curve$rate, found[[2]] / pmax(found[[1]], 1e-100))
    if (max(abs(move - last)) < 1e-10) break
  }
  found
}

adult_biology <- function(read) {
  list(
    capacity = read("carrying_capacity"), weight = lapply(aged("weight", 1:5), read),
    survival = pmin(exp(-read("m_adult")), 1 - 1e-9)
  )
}

# The biomass on each coast that one west 1-year-old gives over its life (OMP-17 A.1, A.3).
unfished_per_recruit <- function(west, south, move) {
  older <- west$phi * move
  n <- list(west = 1 - move, south = move)
  biomass <- list(west = n$west * west$weight[[1]], south = n$south * south$weight[[1]])
  for (age in 2:5) {
    # The plus group also holds its own survivors.
    stays <- function(survival) if (age == 5) survival else 0
    before <- n$west * west$survival / (1 - stays(west$survival * (1 - older)))
    n$south <- (n$south * south$survival + before * older) / (1 - stays(south$survival))
    n$west <- before * (1 - older)
    biomass$west <- biomass$west + n$west * west$weight[[age]]
    biomass$south <- biomass$south + n$south * south$weight[[age]]
  }
  biomass
}
