// SPDX-License-Identifier: MPL-2.0
#include "model/truth.h"

namespace dagchol::model {
namespace {

Wide randomNumber(Random& random, const Species& species) { return species.rounded({random.real(), random.real()}); }

void setPair(Grid& grid, int row, int col, Wide value, bool hermitian) {
  grid(row, col) = value;
  grid(col, row) = hermitian ? std::conj(value) : value;
}

/// A connected graph: a chain, with a band, a hub or scattered edges.
Grid randomPattern(Random& random, int order) {
  const int shape = random.integer(0, 4);
  const int width = random.integer(2, 5);
  Grid stored(order, order);
  for (int col = 0; col < order; ++col) {
    for (int row = col; row < order; ++row) {
      const bool more = (shape == 1 && row - col == width) || (shape == 2 && col == 0) ||
                        (shape == 3 && random.chance(2.0 / order)) || (shape == 4 && row - col <= width);
      if (row - col <= 1 || more) setPair(stored, row, col, 1, false);
    }
  }
  return stored;
}

Wide randomCoupling(Random& random, const Species& species, Family family, int row, int col) {
  if (family == Family::Heat || family == Family::Floating) return species.rounded(-1.5 - random.real());
  // Pairs of neighbours keep a matrix with an empty diagonal from being singular.
  const bool paired = family != Family::Definite && family != Family::Negative && row == col + 1 && col % 2 == 0;
  return species.rounded(randomNumber(random, species) + Wide(paired ? 2 : 0));
}

Wide randomDiagonal(Random& random, const Species& species, const Input& input, int k, long double heat) {
  const Grid& values = input.values;
  long double sum = 0;
  for (int row = 0; row < values.rows; ++row) sum += row == k ? 0 : std::abs(values(row, k));
  Wide value = randomNumber(random, species);
  if (species.hermitian) value = value.real();
  switch (input.family) {
    case Family::Definite:
      return sum + 2 + value;
    case Family::Negative:
      return -sum - 2 + value;
    case Family::Heat:
      return sum + heat;
    case Family::ZeroDiagonal:
      return k + 1 == values.rows || random.chance(0.2) ? value : 0;
    case Family::TinyDiagonal:
      if (k + 1 == values.rows || random.chance(0.2)) return value + Wide(2);
      return random.chance(0.4)
                 ? 0
                 : value * std::pow(static_cast<long double>(species.roundingUnit()), 0.9L + 0.5L * random.real());
    case Family::Indefinite:
      return value * Wide(random.chance(0.2) ? 1e-3 : 2);
    default:
      return 0;
  }
}

/// Chooses the diagonal so that a real vector is a null vector, but for the rounding of that diagonal.
void makeSingular(Random& random, Input& input) {
  const int order = input.values.rows;
  const bool floats = input.family == Family::Floating;
  const Grid z =
      Grid::of(order, 1, [&](int, int) { return floats ? 1 : (random.chance(0.5) ? 1 : -1) * (2 + random.real()); });
  const Grid product = input.values * z;
  for (int k = 0; k < order; ++k) input.values(k, k) = -product(k) / z(k);
  input.nullVector = z;
}

}  // namespace

Grid randomGrid(Random& random, const Species& species, int rows, int cols) {
  return Grid::of(rows, cols, [&](int, int) { return randomNumber(random, species); });
}

Input Input::random(Random& random, const Species& species, bool definiteOnly, int order) {
  Input input;
  input.family = static_cast<Family>(random.integer(0, static_cast<int>(Family::SingularIndefinite)));
  if (definiteOnly && input.family != Family::Heat && input.family != Family::Floating && random.chance(0.9))
    input.family = Family::Definite;
  const bool isSingular = input.family >= Family::Floating;
  if (isSingular && (order < 3 || random.chance(0.3))) return Input::random(random, species, definiteOnly, order);
  input.stored = randomPattern(random, order);
  input.values = Grid(order, order);
  for (int col = 0; col < order; ++col) {
    for (int row = col + 1; row < order; ++row) {
      if (input.stored(row, col) == Wide(0)) continue;
      const Wide value = randomCoupling(random, species, input.family, row, col);
      setPair(input.values, row, col, isSingular && species.hermitian ? value.real() : value, species.hermitian);
    }
  }
  const long double heat = species.isSingle ? 8 : std::pow(10.0L, random.integer(2, 6));
  for (int k = 0; k < order; ++k) input.values(k, k) = randomDiagonal(random, species, input, k, heat);
  if (isSingular) makeSingular(random, input);

  const bool storesZeros = random.chance(0.3);
  const int spread = input.family == Family::TinyDiagonal || random.chance(0.7) ? 0 : species.isSingle ? 6 : 30;
  std::vector<long double> scale(order);
  for (long double& factor : scale) factor = std::ldexp(1.0L, random.integer(-spread, spread));
  for (int col = 0; col < order; ++col) {
    long double largest = 1;
    for (int row = 0; row < order; ++row) {
      largest = std::max(largest, size(input.values(row, col)));
      input.values(row, col) = species.rounded(input.values(row, col)) * scale[row] * scale[col];
    }
    input.units.push_back(scale[col] * std::sqrt(largest));
    if (!storesZeros && input.values(col, col) == Wide(0)) input.stored(col, col) = 0;
    if (input.nullVector) (*input.nullVector)(col) /= scale[col];
  }
  return input;
}

Input Input::changed(Random& random, const Species& species) const {
  Input next = *this;
  const int order = values.rows;
  if (nullVector || order == 0) {
    next.values = Wide(random.chance(0.5) ? 2 : 1) * values;
    for (long double& unit : next.units)
      unit *= std::sqrt(order == 0 ? 1 : size(next.values(1, 0)) / size(values(1, 0)));
    return next;
  }
  const double share = random.chance(0.5) ? 1 : 0.1;
  for (int col = 0; col < order; ++col) {
    for (int row = col; row < order; ++row) {
      const Wide factor = row == col ? 1 + 0.1 * std::abs(random.real()) : 1 - 0.1 * std::abs(random.real());
      if (random.chance(share))
        setPair(next.values, row, col, species.rounded(values(row, col) * factor), species.hermitian);
    }
  }
  const int row = random.integer(0, order - 1);
  const int col = random.integer(0, order - 1);
  if (random.chance(0.3) && row != col && stored(row, col) == Wide(0)) {
    const long double coupling = family == Family::Heat ? 1e-7 : 0.02;
    setPair(next.stored, row, col, 1, false);
    setPair(next.values, row, col, species.rounded(-coupling * units[row] * units[col]), false);
  }
  return next;
}

Grid Truth::whole(bool hermitian) const {
  Grid sum = input.values;
  for (const Term& term : terms) sum = sum + Wide(term.sigma) * (term.w * mirrored(term.w, hermitian));
  return sum;
}

Grid Truth::units() const {
  return Grid::of(input.values.rows, 1, [&](int row, int /*col*/) {
    long double square = std::max(input.units[row] * input.units[row], size(input.values(row, row)));
    for (const Term& term : terms) {
      for (int col = 0; col < term.w.cols; ++col) square += std::abs(term.sigma) * std::norm(term.w(row, col));
    }
    return std::sqrt(square);
  });
}

Reference::Reference(Grid whole, Grid rowUnits, const Species& species)
    : matrix(std::move(whole)), units(std::move(rowUnits)) {
  const int order = matrix.rows;
  const auto unscaled = [&](const Grid& grid) {
    return Grid::of(order, order, [&](int row, int col) { return grid(row, col) / (units(row) * units(col)).real(); });
  };
  const Grid scaled = unscaled(matrix);
  const Inversion inversion(scaled);
  inverse = unscaled(inversion.inverse);
  reach = sizes(inverse) * units;
  logAbsDeterminant = inversion.logAbsDeterminant;
  phase = inversion.phase;
  for (int k = 0; k < order; ++k) {
    logAbsDeterminant += 2 * std::log(units(k).real());
    const long double own = (units(k) * reach(k)).real();
    condition = std::isfinite(own) ? std::max(condition, own) : HUGE_VALL;
  }
  isWellPosed = condition < (species.isSingle ? 500 : 1e6);
  if (isWellPosed && species.hermitian) negative = negativeEigenvalues(scaled);
}

}  // namespace dagchol::model
