// Splits delimited text into cells. The usual readers skip or merge ragged rows, and do not
// round decimals correctly; a file's row numbers and a draw's last bit both matter here.
#include <Rcpp/Lightest>
#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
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

  // The cell lasts until the next. It is a view of the text, unless it had a quote inside.
  std::string_view cell() {
    const std::size_t start = at_;
    unquoted_.clear();
    if (at_quote() && quoted(unquoted_)) {
      const std::string_view inside = text_.substr(start + 1, unquoted_.size());
      return inside == unquoted_ ? inside : unquoted_;
    }
    for (at_ = start; !at_cell_end();) {
      ++at_;
    }
    return text_.substr(start, at_ - start);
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
  std::string unquoted_;
  std::size_t at_ = 0;
  char separator_;
};

// A number that can be read in only one way, such as 12, -0.5, 1,25 or 3.1e-8, but not 1,380.
class PlainNumber {
 public:
  // `decimal` is the only mark that is allowed, or ' ' for either.
  PlainNumber(std::string_view cell, char decimal) : cell_(cell) {
    skip("-");
    const bool opens_with_0 = cell_.substr(at_, 1) == "0";
    const std::size_t whole = digits();
    const char mark = skip(".,") ? cell_[at_ - 1] : '\0';
    const std::size_t fraction = digits();
    const bool has_exponent = skip("eE");
    const bool is_complete =
        whole > 0 && (mark == 0 || fraction > 0) && (!has_exponent || (skip("-+"), digits() > 0));
    // As in parse_numbers(), these say nothing of the file's convention.
    const bool is_neutral = has_exponent ? mark == '.' && whole == 1 : mark == 0;
    const bool could_group = fraction == 3 && whole <= 3 && !opens_with_0;
    const bool is_clear = mark != 0 && !could_group && (decimal == ' ' || decimal == mark);
    if (is_complete && at_ == cell_.size() && (is_neutral || is_clear)) {
      read();
      shows = is_neutral ? '\0' : mark;
    }
  }

  double value = NA_REAL;  // stays so for any other cell
  char shows = 0;          // its decimal mark, if that tells of the file's

 private:
  bool skip(std::string_view any_of) {
    const bool found = at_ < cell_.size() && any_of.find(cell_[at_]) != std::string_view::npos;
    at_ += found ? 1 : 0;
    return found;
  }

  std::size_t digits() {
    const std::size_t start = at_;
    while (at_ < cell_.size() && cell_[at_] >= '0' && cell_[at_] <= '9') {
      ++at_;
    }
    return at_ - start;
  }

  void read() {
    std::array<char, 48> copy{};
    if (cell_.size() < copy.size()) {
      std::replace_copy(cell_.begin(), cell_.end(), copy.begin(), ',', '.');
#ifdef __cpp_lib_to_chars  // several times faster, and it leaves a value that is out of range alone
      std::from_chars(copy.data(), copy.data() + cell_.size(), value);
#else
      value = std::strtod(copy.data(), nullptr);
#endif
    }
  }

  std::string_view cell_;
  std::size_t at_ = 0;
};

}  // namespace

// The first `max_rows` rows: the `widths` of each, its `n_read` plain numbers, and whether it opens
// `quoted`. For each cell in reading order, either its text is in `cells` or it is a plain number.
// Then it has its value in `numbers`, any decimal mark that it shows in `marks`, and its offset in
// the text in `starts`.
// [[Rcpp::export(rng = false)]]
Rcpp::List split_cells(const Rcpp::CharacterVector& text, char separator, char decimal,
                       int max_rows) {
  const std::string_view view(CHAR(STRING_ELT(text, 0)), LENGTH(STRING_ELT(text, 0)));
  std::vector<int> widths;
  std::vector<bool> quoted;
  R_xlen_t n_cells = 0;
  for (Splitter rows(view, separator);
       !rows.done() && static_cast<int>(widths.size()) < max_rows;) {
    widths.push_back(0);
    quoted.push_back(rows.at_quote());
    rows.row([&](std::string_view /*cell*/) { ++widths.back(); });
    n_cells += widths.back();
  }
  Rcpp::CharacterVector cells(n_cells);
  Rcpp::NumericVector numbers(n_cells);
  Rcpp::RawVector marks(n_cells);
  Rcpp::IntegerVector starts(n_cells);
  Rcpp::IntegerVector n_read(widths.size());
  Splitter rows(view, separator);
  for (R_xlen_t i = 0, row = 0; i < n_cells; ++row) {
    rows.row([&](std::string_view cell) {
      const PlainNumber number(cell, decimal);
      numbers[i] = number.value;
      if (!std::isnan(number.value)) {
        SET_STRING_ELT(cells, i, NA_STRING);
        ++n_read[row];
        marks[i] = number.shows;
        starts[i] = static_cast<int>(cell.data() - view.data());
      } else if (!cell.empty()) {
        SET_STRING_ELT(cells, i,
                       Rf_mkCharLenCE(cell.data(), static_cast<int>(cell.size()), CE_UTF8));
      }
      ++i;
    });
  }
  using Rcpp::Named;
  return Rcpp::List::create(Named("cells") = cells, Named("numbers") = numbers,
                            Named("marks") = marks, Named("starts") = starts,
                            Named("widths") = widths, Named("n_read") = n_read,
                            Named("quoted") = quoted);
}

// The plain numbers that split_cells() found at `starts`, as they were written.
// [[Rcpp::export(rng = false)]]
Rcpp::CharacterVector written_numbers(const Rcpp::CharacterVector& text, char separator,
                                      const Rcpp::IntegerVector& starts) {
  const std::string_view view(CHAR(STRING_ELT(text, 0)), LENGTH(STRING_ELT(text, 0)));
  Rcpp::CharacterVector cells(starts.size());
  for (R_xlen_t i = 0; i < starts.size(); ++i) {
    const std::size_t start = starts[i];
    const bool in_quotes = start > 0 && view[start - 1] == '"';
    const char* const characters =
        separator == ',' && !in_quotes ? "0123456789.eE-+" : "0123456789.eE-+,";
    cells[i] = std::string(view.substr(start, view.find_first_not_of(characters, start) - start));
  }
  return cells;
}

// [[Rcpp::export(rng = false)]]
double count_lines(const Rcpp::RawVector& bytes) {
  return static_cast<double>(std::max(std::count(bytes.begin(), bytes.end(), '\n'),
                                      std::count(bytes.begin(), bytes.end(), '\r')));
}

// Whether a file needs no decoding.
// [[Rcpp::export(rng = false)]]
bool is_printed_ascii(const Rcpp::RawVector& bytes) {
  return std::all_of(bytes.begin(), bytes.end(), [](Rbyte c) {
    return (c >= ' ' && c <= '~') || c == '\n' || c == '\r' || c == '\t';
  });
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
