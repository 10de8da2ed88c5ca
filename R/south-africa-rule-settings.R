# Every constant of the built-in procedures, with each preset's value (OMP-08 Table 1).

adopted_rules <- c("omp02", "omp04", "omp08")
sardine_rules <- c(adopted_rules, "omp17_candidate")
anchovy_rules <- c(sardine_rules, "anchovy_candidate")
bycatch_rules <- c(sardine_rules, "constant_catch")
all_rules <- c(anchovy_rules, "constant_catch", "no_catch", "custom")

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
      a_share(), "Number. Sardine TAC as a share of the November survey (A.1)."
    ),
    alpha_ns = setting(
      c(omp02 = 0.73752, omp04 = 0.72858, for_each(anchovy_rules[-(1:2)], no_default)),
      a_number(0, 50), "Number. Scales the normal-season anchovy TAC (A.3, A.6)."
    ),
    alpha_ads = setting(
      for_each(adopted_rules, NULL), or_null(a_number(0, 100)),
      "Number. Scales the final anchovy TAC (A.12). `NULL` is twice `alpha_ns`, as in Table 1."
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
    sardine_max_decrease = constant(0.15, a_share(), "Number. Largest yearly drop in the TAC."),
    sardine_min_tac = constant(90, a_tac(), "Number, kt."),
    sardine_max_tac = constant(500, a_tac(FALSE), "Number, kt."),
    sardine_tier = constant(
      240, a_tac(FALSE), "Number, kt. A TAC above this may drop as if it stood here."
    ),
    sardine_taper_biomass = setting(
      list(omp02 = 0, omp04 = 0, omp08 = 800, omp17_candidate = 800), biomass,
      "Number, kt. B*, below which the limit on drops tapers off (A.2); 0 for none."
    ),
    sardine_exceptional_biomass = constant(
      250, biomass, "Number, kt. Exceptional circumstances apply below this survey (A.15)."
    ),
    sardine_zero_share = constant(
      0, a_zero_share(), "Number. Share of that threshold at which the TAC reaches 0."
    ),
    areas = setting(
      list(omp17_candidate = 1L, custom = 1L), a_whole(1, 2),
      "Integer. With 2, the sardine TAC is set west and south of Cape Agulhas."
    ),
    west_share = candidate(
      NULL, or_null(a_share()),
      "Number. West share of a two-area TAC; `NULL` is its share of the November survey."
    ),
    precaution_biomass = candidate(
      0, biomass, "Number, kt. Below this survey, January gives only part of the sardine TAC."
    ),
    precaution_share = candidate(0.5, a_share(), "Number. That part."),
    mean_sardine_recruits = candidate(
      10.02, a_positive(a_number(0, 1e4)),
      paste(
        "Number, billions. The recruit survey that releases all the rest; less releases in",
        "proportion. The 1987-99 mean."
      )
    )
  )
}

anchovy_rule_settings <- function() {
  constant <- function(value, check, text) setting(for_each(anchovy_rules, value), check, text)
  grams <- a_number(0.5, 1000)
  list(
    anchovy_max_decrease = constant(0.25, a_share(), "Number. Largest drop from the revised TAC."),
    anchovy_min_tac = constant(150, a_tac(), "Number, kt."),
    anchovy_max_tac = constant(600, a_tac(FALSE), "Number, kt."),
    anchovy_tier = constant(330, a_tac(FALSE), "Number, kt. As `sardine_tier`."),
    max_increase = constant(200, a_tac(FALSE), "Number, kt. Most that the revision adds (A.7)."),
    max_additional = setting(
      for_each(adopted_rules, 150), a_tac(FALSE),
      "Number, kt. Most that the additional season adds (A.13)."
    ),
    anchovy_exceptional_biomass = constant(
      400, kilotonnes("biomass"),
      "Number, kt. Threshold for the surveyed or projected biomass (A.16, A.18)."
    ),
    anchovy_zero_share = setting(
      c(omp02 = 0, for_each(anchovy_rules[-1], 0.25)), a_zero_share(),
      "Number. As `sardine_zero_share` (A.16, A.22)."
    ),
    delta = constant(0.85, a_share(), "Number. Scales down the initial TAC."),
    p = constant(0.7, a_share(), "Number. Weight of the recruit survey."),
    q = constant(300, a_tac(), "Number, kt. The TAC in an average year if `alpha_ns` is 1."),
    mean_anchovy_biomass = constant(
      1380.28, a_positive(kilotonnes("biomass")), "Number, kt. The 1984-99 survey mean."
    ),
    mean_anchovy_recruits = constant(
      197.96, a_positive(a_number(0, 1e4)), "Number, billions. The back-calculated 1985-99 mean."
    ),
    m_juvenile = constant(1.2, a_number(0, 10), "Number. The rule's own juvenile M (A.10, A.17)."),
    m_adult = constant(0.9, a_number(0, 10), "Number. The rule's own adult M (A.18)."),
    catch_weight_0 = constant(4.88, grams, "Number, grams. Juveniles in the catch (A.17)."),
    weight_1 = constant(9.72, grams, "Number, grams. Age 1 in November."),
    weight_2 = constant(13.94, grams, "Number, grams. Age 2 in November."),
    months_to_november = constant(5.5, a_number(0, 12), "Number. From the survey, in A.17."),
    adult_catch_month = constant(5, a_number(0, 12), "Number. Months from November, in A.18.")
  )
}

bycatch_rule_settings <- function() {
  constant <- function(value, check, text) setting(for_each(bycatch_rules, value), check, text)
  list(
    adult_bycatch = setting(
      list(omp02 = 10, omp04 = 10, omp08 = 3.5, constant_catch = NULL, custom = NULL),
      or_null(check_adult_bycatch),
      paste(
        "Number, kt. Adult sardine bycatch, as part of the TAB; `NULL` leaves it to the",
        "operating model. Name values by year to have it change in a straight line between",
        "them: `c(\"2007\" = 3.5, \"2011\" = 7)`."
      )
    ),
    max_additional_bycatch = setting(
      for_each(adopted_rules, 2), kilotonnes("bycatch"),
      "Number, kt. Most sardine bycatch in the additional season (A.14)."
    ),
    gamma_min = constant(0.1, a_share(), "Number. Lowest expected bycatch ratio (A.5)."),
    gamma_range = constant(0.1, a_share(), "Number. Its rise at high sardine biomass."),
    gamma_slope = constant(0.0025, a_share(), "Number, per kt. The rate of that rise."),
    gamma_midpoint = constant(2000, kilotonnes("biomass"), "Number, kt. Where it is half done.")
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
