#include "RegionMG_DirectSolver.hpp"

#include <Amesos2.hpp>
#include <Teuchos_DefaultSerialComm.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <cmath>
#include <numeric>

#include "RegionMG_FloatingPieces.hpp"
#include "RegionMG_TpetraMatrices.hpp"
#include "RegionMG_TrilinosErrors.hpp"

namespace RegionMG::Details {
namespace {

using MultiVector = Tpetra::MultiVector<double>;
using Factors = Amesos2::Solver<TpetraMatrix, MultiVector>;

/// Up to this size the factors are turned into a dense inverse, because Amesos2's solve allocates.
constexpr int largestDense = 512;

/// Up to this size even full factors take only some 100 MB.
constexpr int largestSmall = 3000;

/// Every row has an entry on the diagonal, if only a zero.
Rows gatherOnFirstRank(const SparseMatrix& A, const Numbering& numbering) {
  const std::vector<long long> ids = A.columnIds();
  Mail<Triplet> mail;
  std::vector<Triplet>& entries = mail[0];
  for (int row = 0; row < A.rows(); ++row) {
    const auto id = static_cast<int>(ids[row]);
    entries.push_back({id, id, 0});
    A.forEachEntry(row, [&](int column, double value) {
      entries.push_back({id, ids[column], value});
    });
  }
  return gatherRows(A.comm(), A.comm().rank() == 0 ? static_cast<int>(numbering.total) : 0, mail);
}

class DirectSolver final : public Smoother {
 public:
  DirectSolver(const RegionMatrix& A, const std::string& name, const Teuchos::ParameterList& params)
      : Smoother(A), name_(amesosName(name)) {
    const Communicator& comm = A.comm();
    const AssembledMatrix& assembled = A.assembled();
    const Numbering numbering(comm, A.localRows());
    std::vector<Ref> wanted;
    wanted.reserve(numbering.count);
    for (int row = 0; row < numbering.count; ++row)
      wanted.push_back({0, static_cast<int>(numbering.first) + row});
    channel_.emplace(Plan(comm, wanted), 1, sizeof(double));
    places_ = upload(assembled.places);

    Rows rows = gatherOnFirstRank(assembled.matrix, numbering);
    std::string fault;
    try {
      if (comm.rank() == 0) factorSingularToo(rows, params);
    } catch (const std::exception& error) {
      fault = text(name_, " failed on the coarsest level: ", causeOf(error));
      // A singular level has been shifted, so factors that fail have found no room.
      if (dynamic_cast<const std::logic_error*>(&error) == nullptr && rows.size() > largestSmall)
        fault = text("the coarsest level has ", rows.size(), " rows, too many for ", name_,
                     " to factor in one rank's memory; raise \"max levels\", lower \"coarse: max "
                     "size\", or choose a smoother as \"coarse: type\" (",
                     causeOf(error), ')');
    }
    comm.throwIfAny(fault);
  }

  void smooth(const Values& b, const Values& x, const Values& r, Guess /*guess*/,
              Direction /*direction*/) const override {
    wholeResidual(b, x, r, Guess::Zero);
    gather(channel_->asked(), r, places_);
    channel_->toServers();
    if (matrix().comm().rank() == 0) solve(channel_->served());
    channel_->toAskers();
    scatter(x, places_, channel_->asked(), false);
    matrix().spreadPrimaries(x);
  }

  std::string name() const override { return name_; }
  std::size_t bytes() const override {
    return factorBytes_ + inverse_.bytes() + copy_.bytes() + bytesOf(places_) + channel_->bytes();
  }

 private:
  /// A matrix that is singular in some other way gets a tiny shift.
  void factorSingularToo(Rows& rows, const Teuchos::ParameterList& params) {
    groundFloatingPieces(rows, roundingNoise(matrix().precision()));
    try {
      factor(rows, params);
    } catch (const std::runtime_error&) {
      for (int row = 0; row < rows.size(); ++row) diagonalEntry(rows, row) *= 1 + 1e-8;
      factor(rows, params);
    }
  }

  void factor(const Rows& rows, const Teuchos::ParameterList& params) {
    const Communicator self{Teuchos::SerialComm<int>()};
    const int n = rows.size();
    const auto A = toTpetra(self, rows, Numbering(self, n));
    factors_ = Amesos2::create<TpetraMatrix, MultiVector>(name_, A);
    if (params.numParams() > 0) {
      const auto wrapped = Teuchos::parameterList("Amesos2");
      wrapped->sublist(factors_->name()) = params;
      factors_->setParameters(wrapped);
    }
    factors_->symbolicFactorization().numericFactorization();

    const int columns = n <= largestDense ? n : 1;
    b_ = Teuchos::rcp(new MultiVector(A->getRowMap(), columns));
    x_ = Teuchos::rcp(new MultiVector(A->getRowMap(), columns));
    if (n > largestDense) {
      factorBytes_ =
          (factors_->getStatus().getNnzLU() + rows.value.size()) * (sizeof(double) + sizeof(int));
      return;
    }
    for (int row = 0; row < n; ++row) b_->replaceLocalValue(row, row, 1);
    factors_->solve(x_.ptr(), b_.ptr());
    const auto inverse = x_->getLocalViewHost(Tpetra::Access::ReadOnly);
    std::vector<double> byRows;
    for (int row = 0; row < n; ++row)
      for (int column = 0; column < n; ++column) byRows.push_back(inverse(row, column));
    inverse_ = Values(byRows, sizeof(double));
    copy_ = Values(n, sizeof(double));
    factors_ = Teuchos::null;
    b_ = x_ = Teuchos::null;
  }

  /// Replaces a right-hand side by the solution.
  void solve(const Values& values) const {
    if (factors_.is_null()) {
      copy_.assign(values);
      return multiplyDense(values, inverse_, copy_);
    }
    const auto wrap = [](const auto& view) { return Values::wrap(view.data(), view.extent(0)); };
    wrap(b_->getLocalViewDevice(Tpetra::Access::OverwriteAll)).assign(values);
    factors_->solve(x_.ptr(), b_.ptr());
    const auto solution = x_->getLocalViewDevice(Tpetra::Access::ReadOnly);
    values.assign(ConstValues::wrap(solution.data(), solution.extent(0)));
  }

  std::string name_;
  std::optional<DeviceChannel> channel_;
  Array<int> places_;
  Teuchos::RCP<Factors> factors_;
  Teuchos::RCP<MultiVector> b_;
  Teuchos::RCP<MultiVector> x_;
  Values inverse_;
  Values copy_;
  std::size_t factorBytes_ = 0;
};

}  // namespace

std::string amesosName(const std::string& name) {
  const std::string key = lowerCase(name);
  return key == "auto" || key == "klu" || key == "klu2" || key == "directsolver" ? "KLU2" : name;
}

bool isDirectSolverName(const std::string& name) { return Amesos2::query(amesosName(name)); }

std::unique_ptr<Smoother> makeDirectSolver(const RegionMatrix& A, const std::string& name,
                                           const Teuchos::ParameterList& params) {
  return std::make_unique<DirectSolver>(A, name, params);
}

}  // namespace RegionMG::Details
