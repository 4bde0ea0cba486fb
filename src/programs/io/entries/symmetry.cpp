// SPDX-License-Identifier: MPL-2.0
#include "programs/io/entries/symmetry.h"

#include <cmath>
#include <optional>

#include "programs/io/common/file_error.h"
#include "programs/io/common/text.h"

namespace dagchol::cli {
namespace {

using Precision = EntryPairs::Precision;

/// How one reading of the entries fits.
struct Fit {
  double worstExcess = 0;           ///< Over the rounding of a double.
  std::optional<EntryPair> misfit;  ///< The first pair that rounding does not explain.
};

class SymmetryFinder {
 public:
  SymmetryFinder(const StoredMatrix& stored, const EntryPairs& pairs) : m_stored(stored), m_pairs(pairs) {
    pairs.forEach(Symmetry::General, [this](const EntryPair& pair) {
      const bool isReal = pair.lower.imag() == 0 && pair.upper.imag() == 0;
      m_isReal &= isReal;
      if (pair.row == pair.column) return;
      m_isRealOffDiagonal &= isReal;
      m_hasBelow |= pair.hasLower;
      m_hasAbove |= pair.hasUpper;
      m_hasPairs |= pair.hasLower && pair.hasUpper;
    });
  }

  SymmetryFound find() const {
    if (m_stored.symmetry != Symmetry::General) return m_hasPairs ? declaredWithBothTriangles() : declared();
    for (const bool conjugate : {true, false}) {
      if (!fit(Symmetry::General, conjugate, Precision::Double).misfit) return {Symmetry::General, conjugate, ""};
    }
    // An array states the zeros of its other triangle.
    return m_hasBelow != m_hasAbove && !m_stored.isArray ? undeclaredTriangle() : roundedInSinglePrecision();
  }

 private:
  SymmetryFound declared() const {
    const bool isHermitian = m_stored.symmetry == Symmetry::Hermitian;
    if (const auto misfit = isHermitian ? fit(Symmetry::Hermitian, true).misfit : std::nullopt) {
      refuse(*misfit, "the matrix is declared Hermitian, but " + describe(*misfit));
    }
    return {m_stored.symmetry, isHermitian || m_isReal,
            m_hasBelow && m_hasAbove ? "the entries lie on both sides of the diagonal, and each is mirrored" : ""};
  }

  SymmetryFound declaredWithBothTriangles() const {
    const bool isHermitian = m_stored.symmetry == Symmetry::Hermitian || m_isReal;
    if (const auto misfit = fit(Symmetry::General, isHermitian).misfit) {
      refuse(*misfit, "both triangles are stored, though the header promises one, and they disagree: " +
                          describe(*misfit) + "; keep the triangle that you mean");
    }
    return {Symmetry::General, isHermitian,
            "both triangles are stored, though the header promises one, so an entry and its mirror image count once"};
  }

  SymmetryFound undeclaredTriangle() const {
    const std::string stored = std::string("only the ") + (m_hasBelow ? "lower" : "upper") + " triangle is stored";
    if (!m_isRealOffDiagonal && !fit(Symmetry::Hermitian, true).misfit) {
      throw FileError(m_stored.name,
                      stored +
                          ", which is ambiguous: the matrix may be Hermitian or complex symmetric; store "
                          "both triangles, or declare it 'hermitian' or 'symmetric'");
    }
    return {Symmetry::Symmetric, m_isReal, stored + ", so the matrix is taken to be symmetric, not triangular"};
  }

  SymmetryFound roundedInSinglePrecision() const {
    const Fit hermitian = fit(Symmetry::General, true);
    const Fit symmetric = m_isReal ? hermitian : fit(Symmetry::General, false);
    if (hermitian.misfit && symmetric.misfit) {
      refuse(*symmetric.misfit,
             "the matrix is not symmetric: " + describe(*symmetric.misfit) +
                 (m_stored.isComplex ? "; nor is it Hermitian: " + describe(*hermitian.misfit) : ""));
    }
    return {Symmetry::General, hermitian.worstExcess <= symmetric.worstExcess,
            "the triangles agree only to about six digits, as after a print in single precision"};
  }

  Fit fit(Symmetry implied, bool conjugate, Precision precision = Precision::Single) const {
    Fit result;
    m_pairs.forEach(implied, [&](const EntryPair& pair) {
      const double excess = m_pairs.excess(pair, conjugate, Precision::Double);
      result.worstExcess = std::max(result.worstExcess, excess);
      if (!result.misfit && excess > 1 && m_pairs.excess(pair, conjugate, precision) > 1) result.misfit = pair;
    });
    return result;
  }

  std::string format(std::complex<double> value, bool isStored) const {
    if (!isStored) return m_stored.isArray ? "0" : "absent";
    if (!m_stored.isComplex) return formatReal(value.real());
    return formatReal(value.real()) + (std::signbit(value.imag()) ? "" : "+") + formatReal(value.imag()) + "i";
  }

  std::string describe(const EntryPair& pair) const {
    const std::string lower =
        "entry " + formatPosition(pair.row, pair.column) + " is " + format(pair.lower, pair.hasLower);
    if (pair.row == pair.column) return "the diagonal " + lower + ", which is not real";
    return lower + " and entry " + formatPosition(pair.column, pair.row) + " is " + format(pair.upper, pair.hasUpper);
  }

  [[noreturn]] void refuse(const EntryPair& pair, const std::string& cause) const {
    throw FileError(m_stored.name, pair.line, cause);
  }

  const StoredMatrix& m_stored;
  const EntryPairs& m_pairs;
  bool m_isReal = true;
  bool m_isRealOffDiagonal = true;
  bool m_hasBelow = false;
  bool m_hasAbove = false;
  bool m_hasPairs = false;  ///< Some entry is stored together with its mirror image.
};

}  // namespace

SymmetryFound findSymmetry(const StoredMatrix& stored, const EntryPairs& pairs) {
  return SymmetryFinder(stored, pairs).find();
}

}  // namespace dagchol::cli
