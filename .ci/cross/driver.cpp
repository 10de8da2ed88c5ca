// Runs the engine without R, so that builds for other platforms can be checked.
// Usage: driver JOBS FOLDER. It writes FOLDER/<width>.bin for each width that it can run, with
// every number that the jobs give. cross/compare.R writes the jobs and reads those files.
#include <deque>
#include <fstream>
#include <iostream>
#include <map>
#include <memory>

#include "../../src/core/run/crew.h"
#include "../../src/core/run/dispatch.h"

namespace {

using pelagic::Input;

// A list is its name, a text, and counts of its numbers and items, which then follow.
class JobFile {
 public:
  explicit JobFile(const char* path) : file_(path, std::ios::binary) {
    file_.exceptions(std::ios::failbit);
  }

  Input read() {
    Input in;
    in.name = text();
    in.text = text();
    std::vector<double>& numbers = numbers_.emplace_back(count());
    in.items.resize(count());
    file_.read(reinterpret_cast<char*>(numbers.data()), 8 * numbers.size());
    for (Input& item : in.items) {
      item = read();
    }
    in.size = static_cast<std::int64_t>(numbers.size() + in.items.size());
    if (!numbers.empty()) {
      in.numbers = numbers.data();
      in.scalar = numbers[0];
    }
    return in;
  }

 private:
  const char* text() {
    std::getline(file_, texts_.emplace_back(), '\0');
    return texts_.back().c_str();
  }

  std::int32_t count() {
    std::int32_t n = 0;
    file_.read(reinterpret_cast<char*>(&n), sizeof n);
    return n;
  }

  std::ifstream file_;
  std::deque<std::string> texts_;
  std::deque<std::vector<double>> numbers_;
};

struct Tables final : pelagic::Outputs {
  void expect(std::int64_t /*n_numbers*/) override {}

  double* add(const std::string& table, const std::string& /*name*/, std::int64_t n_rows,
              bool /*all_written*/) override {
    return tables[table].emplace_back(n_rows, pelagic::kUnknown).data();
  }

  void write(std::ostream& file) const {
    for (const auto& table : tables) {
      for (const std::vector<double>& column : table.second) {
        file.write(reinterpret_cast<const char*>(column.data()), 8 * column.size());
      }
    }
  }

  std::map<std::string, std::deque<std::vector<double>>> tables;
};

// A user's procedure is played back from the `answers` that it gave in R.
void simulate(const pelagic::Kernel& kernel, const Input& job, Tables& results) {
  using pelagic::Step;
  const std::unique_ptr<pelagic::Simulation> simulation(
      kernel.simulate(job["model"], {1, 0, job.whole("n")}, job.flag("reuse")));
  pelagic::Crew crew;
  const auto each_block = [&](const std::function<void(int)>& work) {
    crew.for_each_block(pelagic::n_blocks(job.whole("n")), job.whole("threads"), work, [] {});
  };
  const auto step = [&](Step which, const Input& answer) {
    Tables shown;
    simulation->exchange(which, answer, job["procedure"]["shown"]["mid_year"], shown);
    each_block([&](int block) { simulation->step(block); });
  };
  simulation->prepare(job["procedure"], job["wanted"], results);
  const std::vector<Input>& answers = job["answers"].items;
  if (answers.empty()) {
    each_block([&](int block) { simulation->run(block); });
    return;
  }
  step(Step::kOpen, Input());
  for (std::size_t i = 0; i < answers.size(); ++i) {
    step(i % 2 == 0 ? Step::kToSurvey : Step::kToYearEnd, answers[i]);
  }
}

void run(const pelagic::Kernel& kernel, const Input& job, std::ostream& file) {
  Tables results;
  try {
    if (job.find("cases") != nullptr) {
      kernel.advise(job["cases"], results);
    } else if (job.find("options") != nullptr) {
      kernel.forecast(job["options"], results);
    } else if (job.find("history") != nullptr) {
      kernel.retrace(job["model"], job["history"], job.whole("n_years"), results);
    } else {
      simulate(kernel, job, results);
    }
    results.write(file);
  } catch (const pelagic::Shortfall& x) {
    const double found[] = {x.value, x.floor, static_cast<double>(x.row + 1)};
    file.write(reinterpret_cast<const char*>(found), sizeof found);
  }
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3) {
    std::cerr << "Usage: driver JOBS FOLDER\n";
    return 2;
  }
  JobFile file(argv[1]);
  const Input jobs = file.read();
  for (const pelagic::Width& width : pelagic::available_widths()) {
    std::ofstream numbers(std::string(argv[2]) + "/" + width.name + ".bin", std::ios::binary);
    for (const Input& job : jobs.items) {
      run(*width.kernel, job, numbers);
    }
  }
}
