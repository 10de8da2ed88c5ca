// Splits delimited text into cells. The usual readers skip or merge ragged rows, and do not
// round decimals correctly; a file's row numbers and a draw's last bit both matter here.
#include <Rcpp/Lightest>
#include <algorithm>
#include <cstdlib>
#include <string>
#include <string_view>
#include <vector>

namespace {

// A separator of ' ' stands for any run of spaces and tabs.
class Splitter {
 public:
  Splitter(std::string_view text, char separator) : text_(text), separator_(separator) {}

  bool done() const { return at_ >= text_.size(); }

  bool at_quote() const { return !done() && text_[at_] == '"'; }

  // Calls take(cell) for each cell of the next row.
  template <class Take>
  void row(Take take) {
    bool more = true;
    while (more) {
      skip_blanks();
      if (separator_ != ' ' || !at_row_end()) {
        take(cell());
      }
      more = !at_row_end();
      at_ += more ? 1 : 0;
    }
    at_ += text_.substr(at_, 2) == "\r\n" ? 2 : 1;
  }

 private:
  bool is_blank(char c) const { return c == ' ' || (c == '\t' && separator_ != '\t'); }
  bool at_row_end() const { return done() || text_[at_] == '\n' || text_[at_] == '\r'; }
  bool at_cell_end() const {
    return at_row_end() || (separator_ == ' ' ? is_blank(text_[at_]) : text_[at_] == separator_);
  }
  void skip_blanks() {
    while (!done() && is_blank(text_[at_])) {
      ++at_;
    }
  }

  std::string cell() {
    const std::size_t start = at_;
    std::string value;
    if (at_quote() && quoted(value)) {
      return value;
    }
    for (at_ = start; !at_cell_end();) {
      ++at_;
    }
    return std::string(text_.substr(start, at_ - start));
  }

  // False if the quote does not close at the end of a cell, and so is plain text.
  bool quoted(std::string& value) {
    for (++at_; !done(); ++at_) {
      if (text_.substr(at_, 2) == "\"\"") {
        ++at_;
      } else if (text_[at_] == '"') {
        ++at_;
        if (separator_ != ' ') {
          skip_blanks();
        }
        return at_cell_end();
      }
      value += text_[at_];
    }
    return false;
  }

  std::string_view text_;
  std::size_t at_ = 0;
  char separator_;
};

}  // namespace

// The cells of the first `max_rows` rows in reading order, how many each row has, and whether
// it opens with a quote.
// [[Rcpp::export(rng = false)]]
Rcpp::List split_cells(const Rcpp::CharacterVector& text, char separator, int max_rows) {
  const std::string_view view(CHAR(STRING_ELT(text, 0)));
  std::vector<int> widths;
  std::vector<bool> quoted;
  R_xlen_t n_cells = 0;
  for (Splitter rows(view, separator);
       !rows.done() && static_cast<int>(widths.size()) < max_rows;) {
    widths.push_back(0);
    quoted.push_back(rows.at_quote());
    rows.row([&](const std::string& /*cell*/) { ++widths.back(); });
    n_cells += widths.back();
  }
  Rcpp::CharacterVector cells(n_cells);
  Splitter rows(view, separator);
  for (R_xlen_t i = 0; i < n_cells;) {
    rows.row([&](const std::string& cell) {
      SET_STRING_ELT(cells, i++, Rf_mkCharCE(cell.c_str(), CE_UTF8));
    });
  }
  return Rcpp::List::create(Rcpp::Named("cells") = cells, Rcpp::Named("widths") = widths,
                            Rcpp::Named("quoted") = quoted);
}

// [[Rcpp::export(rng = false)]]
double count_lines(const Rcpp::RawVector& bytes) {
  return static_cast<double>(std::max(std::count(bytes.begin(), bytes.end(), '\n'),
                                      std::count(bytes.begin(), bytes.end(), '\r')));
}

// The nearest double to each decimal number; the text has been checked already.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector nearest_doubles(const Rcpp::CharacterVector& text) {
  Rcpp::NumericVector values(text.size());
  for (R_xlen_t i = 0; i < text.size(); ++i) {
    SEXP cell = STRING_ELT(text, i);
    values[i] = cell == NA_STRING ? NA_REAL : std::strtod(CHAR(cell), nullptr);
  }
  return values;
}
