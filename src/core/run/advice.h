// A year's decisions on real observations, by the same rules as in simulation.h.
#pragma once

#include "tables.h"
#include "trace.h"

namespace pelagic::PELAGIC_WIDTH {

// A built-in rule's decisions for rows of observations, with its workings as an array of rows by
// step by limit.
template <class Fishery>
void advise_built_in(const Input& cases, Outputs& out) {
  using Announced = typename Fishery::template Announced<Lanes>;
  const int n_rows = cases.whole("n_rows");
  const typename Fishery::Procedure procedure(cases["procedure"], n_rows);
  typename Fishery::DecisionTable table{};
  table.allocate(out, n_rows);
  constexpr std::int64_t kCells = sizeof(Announced) / sizeof(Lanes) * static_cast<int>(SetBy::kEnd);
  double* const workings = out.add("workings", "cells", kCells * n_rows, false);
  for (int block = 0; block < n_blocks(n_rows); ++block) {
    const Rows rows = block_rows(block, n_rows);
    const auto read = [&](const char* part) {
      return [&, part](const char* name, Lanes& x) {
        x = rows.read(cases[part][name].column(n_rows));
      };
    };
    typename Fishery::Seen seen;
    Announced announced;
    typename Fishery::Decision decision;
    Fishery::Seen::each(read("seen"), seen);
    Announced::each(read("announced"), announced);
    typename Fishery::Recall recall(cases, rows);
    typename Fishery::ControlRule rule(procedure, Trace(workings, rows, n_rows), recall);
    rule.january(seen, announced, decision);
    rule.mid_year(seen, announced, decision);
    table.store(Writer{rows}, decision);
  }
}

// The decision in one row from a user's answer in January, and from any at mid-year.
template <class Fishery>
void advise_users(const Input& cases, Outputs& out) {
  const Rows row{0, 1};
  typename Fishery::Seen seen;
  Fishery::Seen::each(
      [&](const char* name, Lanes& x) { x.setConstant(cases["seen"].number(name)); }, seen);
  typename Fishery::template Announced<double> announced{};
  cases["announced"].read_numbers(announced);
  typename Fishery::Answers answer{};
  const typename Fishery::UserRule rule{answer, announced, row};
  typename Fishery::Decision decision;
  answer.read(cases["january"], 1);
  rule.january(seen, decision);
  if (const Input* const later = cases.find("mid_year")) {
    answer.read(*later, 1);
    rule.mid_year(decision);
  }
  typename Fishery::DecisionTable table{};
  table.allocate(out, 1);
  table.store(Writer{row}, decision);
}

}  // namespace pelagic::PELAGIC_WIDTH
