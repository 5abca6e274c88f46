// The "Preconditioner Type".

#include <Teuchos_AbstractFactoryStd.hpp>
#include <Teuchos_ParameterListAcceptorDefaultBase.hpp>
#include <Thyra_DefaultPreconditioner.hpp>
#include <Tpetra_RowMatrix.hpp>

#include "RegionMG_Communicator.hpp"
#include "RegionMG_MueLuDecks.hpp"
#include "RegionMG_Parameters.hpp"
#include "RegionMG_Text.hpp"
#include "RegionMG_ThyraFactories.hpp"
#include "RegionMG_TpetraInputs.hpp"
#include "RegionMG_TpetraOperator.hpp"

namespace RegionMG::Details {
namespace {

using Teuchos::ParameterList;
using Teuchos::RCP;
using Holder = Thyra::DefaultPreconditioner<double>;

/// Removes "user data"/"Layout" from the list. Without it the layout is empty, and so is found.
template <class GO>
RegionLayout<GO> takeLayout(ParameterList& params) {
  if (!params.isSublist("user data") || !params.sublist("user data").isParameter("Layout"))
    return {};
  ParameterList& data = params.sublist("user data");
  RCP<const RegionLayout<GO>> layout;
  if (const auto* given = data.getPtr<RCP<const RegionLayout<GO>>>("Layout")) layout = *given;
  if (const auto* given = data.getPtr<RCP<RegionLayout<GO>>>("Layout")) layout = *given;
  if (layout.is_null())
    throw InputError(
        "\"Layout\" in \"user data\" must be a Teuchos::RCP to a RegionLayout of the matrix's "
        "global ordinal type, and not null");
  data.remove("Layout");
  return *layout;
}

/// Panzer puts the coordinates into the list named "MueLu", whichever preconditioner is chosen.
/// Stratimikos hands out each such list with a pointer to the one around it.
const Teuchos::ParameterEntry* coordinatesBeside(const RCP<ParameterList>& own) {
  if (own.is_null()) return nullptr;
  const auto types = Teuchos::getOptionalEmbeddedObj<ParameterList, RCP<ParameterList>>(own);
  if (types.is_null() || !(*types)->isSublist("MueLu")) return nullptr;
  return findUserData((*types)->sublist("MueLu"), "Coordinates");
}

/// Whether a list lets a setup keep the structure of the last. Unless it says so itself, it does
/// where that gives the result of a fresh setup: not with objects that may have changed in place.
bool allowsReuse(const ParameterList& params) {
  const char* const type = "reuse: type";
  const char* const coarse = "reuse: coarse levels";
  if (params.isType<bool>(coarse) && params.get<bool>(coarse)) return true;
  if (params.isType<std::string>(type))
    return lowerCase(trimmed(params.get<std::string>(type))) != "none";
  return findUserData(params, "Coordinates") == nullptr &&
         findUserData(params, "Nullspace") == nullptr && findUserData(params, "Layout") == nullptr;
}

/// The cycle as a Thyra operator, which remembers what it was built from.
template <class LO, class GO, class NO>
class Cycle : public Thyra::TpetraLinearOp<double, LO, GO, NO> {
 public:
  using Wrapper = Thyra::TpetraLinearOp<double, LO, GO, NO>;

  /// Puts a cycle for A into the holder. `given` may be null. Collective.
  static void renew(Holder& holder, const Wrapper& A, const RCP<ParameterList>& given) {
    const auto matrix = A.getConstTpetraOperator();
    const Communicator comm(*matrix->getRangeMap()->getComm());
    ParameterList params = withParameterFile(given.is_null() ? ParameterList() : *given, comm);
    borrowCoordinates(params, coordinatesBeside(given),
                      matrix->getRangeMap()->getGlobalNumElements());
    {
      const auto last = Teuchos::rcp_dynamic_cast<const Cycle>(holder.getUnspecifiedPrecOp());
      if (comm.all(!last.is_null() && last->suits(*matrix, params)) &&
          matrix->getRangeMap()->isSameAs(*last->M_->getDomainMap()) &&
          matrix->getDomainMap()->isSameAs(*last->M_->getRangeMap()))
        return last->M_->reuse(matrix);
    }
    // The last hierarchy goes first, so that two never take memory together.
    holder.uninitialize();
    holder.initializeUnspecified(RCP<ThyraOperator>(new Cycle(A, params)));
  }

 private:
  using Operator = Tpetra::Operator<double, LO, GO, NO>;

  Cycle(const Wrapper& A, ParameterList params)
      : params_(params), entries_(entriesOf(*A.getConstTpetraOperator())) {
    const RegionLayout<GO> layout = takeLayout<GO>(params);
    M_ = Teuchos::rcp(
        new TpetraOperator<double, LO, GO, NO>(A.getConstTpetraOperator(), layout, params));
    this->initialize(A.domain(), A.range(), M_);
  }

  /// Thyra does not say whether a matrix kept its pattern, so the number of entries stands for it.
  /// Conversion takes any pattern, so one that passes for the last can only cost speed.
  static Tpetra::global_size_t entriesOf(const Operator& A) {
    const auto* rows = dynamic_cast<const Tpetra::RowMatrix<double, LO, GO, NO>*>(&A);
    return rows != nullptr && rows->isFillComplete() ? rows->getGlobalNumEntries() : 0;
  }

  bool suits(const Operator& A, const ParameterList& params) const {
    return allowsReuse(params) && Teuchos::haveSameValues(params, params_) &&
           entriesOf(A) == entries_;
  }

  /// Takes coordinates that were meant for MueLu, if the list has none and they fit the matrix.
  static void borrowCoordinates(ParameterList& params, const Teuchos::ParameterEntry* entry,
                                Tpetra::global_size_t rows) {
    RCP<const Tpetra::MultiVector<double, LO, GO, NO>> coordinates;
    if (entry == nullptr || findUserData(params, "Coordinates") != nullptr ||
        !TpetraInputs<double, LO, GO, NO>::readVectors(*entry, coordinates) ||
        coordinates.is_null())
      return;
    const Tpetra::global_size_t nodes = coordinates->getGlobalLength();
    const ParameterList whole = withProblemDefaults(params);
    const int* equations = whole.getPtr<int>("number of equations");
    if (nodes > 0 && (equations != nullptr ? nodes * *equations == rows : rows % nodes == 0))
      params.setEntry("Coordinates", *entry);
  }

  ParameterList params_;
  Tpetra::global_size_t entries_;
  RCP<TpetraOperator<double, LO, GO, NO>> M_;
};

template <class LO, class GO, class NO>
void renew(Holder& holder, const Thyra::TpetraLinearOp<double, LO, GO, NO>& A,
           const RCP<ParameterList>& params) {
  Cycle<LO, GO, NO>::renew(holder, A, params);
}

Holder& holderOf(ThyraPreconditioner* preconditioner) {
  auto* holder = dynamic_cast<Holder*>(preconditioner);
  if (holder == nullptr) throw InputError("the preconditioner does not come from createPrec()");
  return *holder;
}

class Factory : public PreconditionerFactory, public Teuchos::ParameterListAcceptorDefaultBase {
 public:
  bool isCompatible(const ThyraSource& source) const override { return wrapsTpetra(source); }

  RCP<ThyraPreconditioner> createPrec() const override { return Teuchos::rcp(new Holder); }

  void initializePrec(const RCP<const ThyraSource>& source, ThyraPreconditioner* preconditioner,
                      Thyra::ESupportSolveUse /*use*/) const override {
    Holder& holder = holderOf(preconditioner);
    const auto params = Teuchos::rcp_const_cast<ParameterList>(getParameterList());
    withTpetra(source, [&](const auto& A) { renew(holder, A, params); });
  }

  void uninitializePrec(ThyraPreconditioner* preconditioner, RCP<const ThyraSource>* source,
                        Thyra::ESupportSolveUse* use) const override {
    holderOf(preconditioner).uninitialize();
    if (source != nullptr) *source = Teuchos::null;
    if (use != nullptr) *use = Thyra::SUPPORT_SOLVE_UNSPECIFIED;
  }

  /// The list is checked at setup, where all ranks can throw together.
  void setParameterList(const RCP<ParameterList>& params) override { setMyParamList(params); }

  RCP<const ParameterList> getValidParameters() const override {
    return RegionMG::getValidParameters();
  }

  std::string description() const override { return "RegionMG"; }
};

}  // namespace

RCP<const Teuchos::AbstractFactory<PreconditionerFactory>> preconditionerStrategy() {
  return Teuchos::abstractFactoryStd<PreconditionerFactory, Factory>();
}

}  // namespace RegionMG::Details
