template:
  bootstrap: 5

reference:
  - title: Define models and procedures
    contents:
      - pelagicmse-package
      - operating_model
      - single_stock
      - read_assessment
      - single_stock_recruitment
      - scenarios
      - known_values
      - om_draws
      - mix_draws
      - management_procedure
      - single_stock_rules
      - custom_procedures
      - recent
  - title: Run and read results
    contents:
      - run_mse
      - performance_table
      - risk_limit
      - custom_statistic
      - trajectories
      - catch_limits
      - biomass_distribution
  - title: Tune and compare
    contents:
      [tune_mp, trade_off_curve, risk_equivalence, run_grid, paired_differences, reference_points]
  - title: Give each year's advice
    contents:
      [recommend_tac, advice_steps, catch_options, read_observations, past_observations, reality_check]
  - title: Fit an operating model
    contents:
      - fishery_data
      - condition_om
      - single_stock_fit
      - check_fit
      - fit_table
      - compare_fits
      - robustness_tests
      - retrospective
      - hindcast
      - check_unfished
      - stock_recruit
      - fit_west_share
      - estimate_k_sur
  - title: Read, save and export
    contents: [read_draws, data_source, save_mse, export_table]
  - title: Plot, report and explore
    contents:
      - write_report
      - explore
      - as_slick
      - autoplot.pelagic_result
      - autoplot.pelagic_om
      - autoplot.pelagic_mp
      - autoplot.pelagic_fit
      - plot_trade_off

articles:
  - title: Tasks
    navbar: Tasks
    contents:
      [pelagicmse, glossary, today, review, meeting, tuning, own-procedure, advice, another-fishery,
       fit-a-stock, seasons, files, assessment]
  - title: The papers
    navbar: The papers
    contents: [model-reference, validation, omp08, omp17, omp18rev]
