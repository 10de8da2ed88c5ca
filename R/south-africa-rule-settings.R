# Every constant of the built-in procedures, with each preset's value (OMP-08 Table 1).

adopted_rules <- c("omp02", "omp04", "omp08")
sardine_rules <- c(adopted_rules, "omp17_candidate")
anchovy_rules <- c(sardine_rules, "anchovy_candidate")
bycatch_rules <- c(sardine_rules, "constant_catch")

mp_settings <- function() {
  c(
    control_settings(), sardine_rule_settings(), anchovy_rule_settings(), bycatch_rule_settings(),
    fallback_settings(union(anchovy_rules, bycatch_rules))
  )
}

a_tac <- function(finite = TRUE) kilotonnes("tac", a_number(finite = finite))

a_zero_share <- function() a_number(0, 0.999)

control_settings <- function() {
  list(
    beta = setting(
      c(omp02 = 0.14657, omp04 = 0.14387, for_each(c("omp08", "omp17_candidate"), no_default)),
      a_share(),
      "Number. The sardine TAC as a share of the November survey's sardine biomass (A.1)."
    ),
    alpha_ns = setting(
      c(omp02 = 0.73752, omp04 = 0.72858, for_each(anchovy_rules[-(1:2)], no_default)),
      a_number(0, 50),
      "Number. Scales the anchovy TAC of the normal season, both initial and revised (A.3, A.6)."
    ),
    alpha_ads = setting(
      for_each(adopted_rules, NULL), or_null(a_number(0, 100)),
      "Number. Scales the final anchovy TAC, which includes the additional season (A.12). `NULL`
       is twice `alpha_ns`, as in the adopted rules."
    ),
    sardine_tac = setting(
      list(constant_catch = 0), a_tac(), "Number, kt. The constant sardine TAC."
    ),
    anchovy_tac = setting(
      list(constant_catch = 0), a_tac(), "Number, kt. The constant anchovy TAC."
    )
  )
}

sardine_rule_settings <- function() {
  constant <- function(value, check, text) setting(for_each(sardine_rules, value), check, text)
  candidate <- function(value, check, text) setting(list(omp17_candidate = value), check, text)
  biomass <- kilotonnes("biomass")
  list(
    sardine_max_decrease = constant(
      0.15, a_share(), "Number. The largest drop in the sardine TAC, as a share of last year's."
    ),
    sardine_min_tac = constant(
      90, a_tac(), "Number, kt. The smallest sardine TAC, outside exceptional circumstances."
    ),
    sardine_max_tac = constant(500, a_tac(FALSE), "Number, kt. The largest sardine TAC."),
    sardine_tier = constant(
      240, a_tac(FALSE),
      "Number, kt. If last year's sardine TAC was above this tier, the largest drop is measured
       from the tier instead, so a high TAC can fall quickly."
    ),
    sardine_taper_biomass = setting(
      list(omp02 = 0, omp04 = 0, omp08 = 800, omp17_candidate = 800), biomass,
      "Number, kt. Below this sardine survey, the limit on drops in the TAC weakens, until it is
       gone at `sardine_exceptional_biomass` (B* in A.2). With 0, it never weakens."
    ),
    sardine_exceptional_biomass = constant(
      250, biomass,
      "Number, kt. Exceptional circumstances apply to sardine if their November survey is below
       this (A.15)."
    ),
    sardine_zero_share = constant(
      0, a_zero_share(),
      "Number. The sardine TAC reaches 0 when the survey falls to this share of
       `sardine_exceptional_biomass`."
    ),
    areas = setting(
      list(omp17_candidate = 1L, custom = 1L), a_whole(1, 2),
      "Integer. With 1 there is one sardine TAC. With 2 there is one on each side of Cape Agulhas,
       west and south."
    ),
    west_share = candidate(
      NULL, or_null(a_share()),
      "Number. The west's share of a two-area sardine TAC; `NULL` is its share of the November
       survey."
    ),
    precaution_biomass = candidate(
      0, biomass,
      "Number, kt. If the sardine survey is below this, only part of the sardine TAC is given in
       January, and the rest waits for the recruit survey."
    ),
    precaution_share = candidate(
      0.5, a_share(),
      "Number. The share of the sardine TAC that is given in January when the survey is below
       `precaution_biomass`."
    ),
    mean_sardine_recruits = candidate(
      10.02, a_positive(a_number(0, 1e4)),
      "Number, billions. A sardine recruit survey this large releases all the TAC that was held
       back, and a smaller one releases it in proportion. The default is the 1987-99 mean."
    )
  )
}

anchovy_rule_settings <- function() {
  constant <- function(value, check, text) setting(for_each(anchovy_rules, value), check, text)
  grams <- a_number(0.5, 1000)
  list(
    anchovy_max_decrease = constant(
      0.25, a_share(),
      "Number. The largest drop in the anchovy TAC, as a share of last year's revised TAC."
    ),
    anchovy_min_tac = constant(
      150, a_tac(), "Number, kt. The smallest anchovy TAC, outside exceptional circumstances."
    ),
    anchovy_max_tac = constant(
      600, a_tac(FALSE), "Number, kt. The largest anchovy TAC, outside exceptional circumstances."
    ),
    anchovy_tier = constant(
      330, a_tac(FALSE),
      "Number, kt. If last year's revised anchovy TAC was above this tier, the largest drop is
       measured from the tier instead."
    ),
    max_increase = constant(
      200, a_tac(FALSE),
      "Number, kt. The most that the mid-year revision adds to the initial anchovy TAC (A.7)."
    ),
    max_additional = setting(
      for_each(adopted_rules, 150), a_tac(FALSE),
      "Number, kt. The most that the additional season adds to the revised anchovy TAC (A.13)."
    ),
    anchovy_exceptional_biomass = constant(
      400, kilotonnes("biomass"),
      "Number, kt. Exceptional circumstances apply to anchovy if their November survey, or at
       mid-year the rule's forecast of their biomass, is below this (A.16, A.18)."
    ),
    anchovy_zero_share = setting(
      c(omp02 = 0, for_each(anchovy_rules[-1], 0.25)), a_zero_share(),
      "Number. The initial anchovy TAC reaches 0 when the survey falls to this share of
       `anchovy_exceptional_biomass` (A.16). At mid-year, the same share applies to the index of
       abundance (A.22)."
    ),
    delta = constant(
      0.85, a_share(),
      "Number. Scales down the initial anchovy TAC, in case recruitment proves poor."
    ),
    p = constant(
      0.7, a_share(),
      "Number. The recruit survey's weight in the index of anchovy abundance. The November survey
       has the rest."
    ),
    q = constant(
      300, a_tac(), "Number, kt. The anchovy TAC in an average year, if `alpha_ns` is 1."
    ),
    mean_anchovy_biomass = constant(
      1380.28, a_positive(kilotonnes("biomass")),
      "Number, kt. The November anchovy survey of an average year. The default is the 1984-99 mean."
    ),
    mean_anchovy_recruits = constant(
      197.96, a_positive(a_number(0, 1e4)),
      "Number, billions. The anchovy recruits of an average year, back-calculated from the recruit
       survey to the November before. The default is the 1985-99 mean."
    ),
    m_juvenile = constant(
      1.2, a_number(0, 10),
      "Number. The yearly natural mortality of juvenile anchovy that the rule assumes, whatever
       the operating model, to back-calculate recruits and forecast biomass (A.10, A.17)."
    ),
    m_adult = constant(
      0.9, a_number(0, 10),
      "Number. The yearly natural mortality of adult anchovy that the rule assumes in its forecast
       of biomass (A.18)."
    ),
    catch_weight_0 = constant(
      4.88, grams,
      "Number, grams. The weight of a juvenile anchovy in the catch, for the rule's forecast of
       biomass (A.17)."
    ),
    weight_1 = constant(
      9.72, grams,
      "Number, grams. The November weight of an anchovy of age 1, for the rule's forecast of
       biomass."
    ),
    weight_2 = constant(
      13.94, grams,
      "Number, grams. The November weight of an anchovy of age 2, for the rule's forecast of
       biomass."
    ),
    months_to_november = constant(
      5.5, a_number(0, 12),
      "Number. Months from the recruit survey to November, for the rule's forecast of biomass
       (A.17)."
    ),
    adult_catch_month = constant(
      5, a_number(0, 12),
      "Number. Months from November until adult anchovy are caught, for the rule's forecast of
       biomass (A.18)."
    )
  )
}

bycatch_rule_settings <- function() {
  constant <- function(value, check, text) setting(for_each(bycatch_rules, value), check, text)
  list(
    adult_bycatch = setting(
      list(omp02 = 10, omp04 = 10, omp08 = 3.5, constant_catch = NULL, custom = NULL),
      or_null(check_adult_bycatch),
      "Number, kt. A fixed yearly bycatch of adult sardine, which is included in the TAB; `NULL`
       leaves it to the operating model. Name values by year to have it change in a straight line
       between them: `c(\"2007\" = 3.5, \"2011\" = 7)`."
    ),
    max_additional_bycatch = setting(
      for_each(adopted_rules, 2), kilotonnes("bycatch"),
      "Number, kt. The most sardine bycatch that the additional season may take (A.14)."
    ),
    gamma_min = constant(
      0.1, a_share(),
      "Number. The bycatch ratio, in tonnes of sardine per tonne of anchovy, that the rule expects
       at the least, when sardine are scarce (A.5)."
    ),
    gamma_range = constant(
      0.1, a_share(),
      "Number. The most by which the expected bycatch ratio rises above `gamma_min`, when sardine
       are abundant."
    ),
    gamma_slope = constant(
      0.0025, a_share(),
      "Number, per kt. How steeply the expected bycatch ratio rises with the sardine survey."
    ),
    gamma_midpoint = constant(
      2000, kilotonnes("biomass"),
      "Number, kt. The sardine survey at which the expected bycatch ratio has made half its rise."
    )
  )
}

check_adult_bycatch <- function(x, arg) {
  values <- kilotonnes("bycatch", numbers())(x, arg)
  if (length(x) == 1) {
    return(values)
  }
  if (!all(grepl("^[0-9]{4}$", rlang::names2(x))) || anyDuplicated(names(x))) {
    abort("Several values of {.arg {arg}} must each be named by a different year.")
  }
  rlang::set_names(values, names(x))
}
